"""Where each fast path takes over from plain stepping. Tests lower these to reach the fast paths."""

#: A jump must pass over this many rows, plus `JUMP_PER_LAG` for each term of the state.
JUMP = 96
JUMP_PER_LAG = 8
#: Over a field that FLINT lacks, one product in a jump counts as so many in a step.
GENERIC_JUMP = 2
#: Over GF(p), a jump finds its recurrence from the terms alone if the right-hand side has a longer state than this.
LONG_STATE = 32
#: A row of Adj, Sol or Spl is stepped once it is asked for so many new columns, each of which is worth so many steps.
ROW_COLUMNS = 2
STEPS_PER_COLUMN = 32
#: A window of one of them is read by rows if it is so many times as wide as it is high.
ROW_ASPECT = 8
#: A stream over a finite field does this many multiplications before it turns to blocks.
WARM_UP = 128
#: The terms in the first block and, for small orders, in the largest.
FIRST_BLOCK = 64
LAST_BLOCK = 1024
#: A stream of polynomial rows over a finite ring inverts so many leads in its first block.
FIRST_INVERSES = 8
#: It steps plainly if its residue classes together have over so many times the lags of an average one.
COLUMNS_PER_LAG = 8
#: Over QQ, polynomial rows pass in rounds that add at least `CHUNK` bits, and in leaves of at most `LEAF` rows.
CHUNK = 2048
LEAF = 32
#: They turn from single steps to matrices if that saves so many times the cost of the first leaves. At 0, always.
SETUP = 1
#: A product of more than so many rows is searched for a common factor.
CONTENT = 128
#: Two matrices of order 2 take seven multiplications if their denominators have so many bits.
WINOGRAD_BITS = 4000
#: A stream over QQ keeps one denominator if a row has so many entries.
FRACTION_FREE = 3
#: Each term keeps its own denominator for longer if the shortest lag exceeds this many for each lag.
SCATTERED = 24
#: One far term over GF(p) is found by halving its generating function from this order on.
HALVING_ORDER = 16
#: An integer polynomial is squared by interpolation if its coefficients have so many bits for each unit of degree.
INTERPOLATION_BITS = 1000
#: Modulo m, polynomial rows jump if they number this many times the steps that the jump is worth.
SAMPLING = 1
#: Such a jump holds about this many sample values at most.
MOST_SAMPLES = 2**22
#: From this order on, it hands its matrices to FLINT.
MATRIX_ORDER = 7
