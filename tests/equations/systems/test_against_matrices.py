"""Random systems, against plain loops and dense elimination that share no code with the library."""

import random
from fractions import Fraction

import pytest

from zseq import GF, QQ, Equation, InconsistentError, UndefinedTermError, UnderdeterminedError, equal, solve_system

NAMES = "abcdefg"


def reduced(x, p):
    return x.numerator * pow(x.denominator, -1, p) % p if p else x


def read(vector, n, p):
    try:
        term = vector[n]
    except (UndefinedTermError, UnderdeterminedError):
        return None
    return int(term) if p else Fraction(int(term.numerator), int(term.denominator))


def determined(rows, p):
    """The unknowns on which all solutions of `Σ row[key]·key + row[None] = 0` agree, or None if there are none."""
    solved = {}

    def cleared(row, key, pivot):
        merged = {k: reduced(Fraction(row.get(k, 0) - row[key] * pivot.get(k, 0)), p) for k in {*row, *pivot}}
        return {k: c for k, c in merged.items() if c}

    for row in rows:
        row = {k: c for k, c in row.items() if reduced(c, p)}
        for key in [key for key in row if key in solved]:
            row = cleared(row, key, solved[key])
        key = max((k for k in row if k), default=None)
        if key:
            row = {k: reduced(Fraction(c) / row[key], p) for k, c in row.items()}
            solved = {k: cleared(old, key, row) if key in old else old for k, old in solved.items()} | {key: row}
        elif row:
            return None
    return {key: reduced(-row.get(None, 0), p) for key, row in solved.items() if set(row) <= {key, None}}


def random_system(rng, size, degree):
    """Implicit equations, each as `{(shift, name): (c0, c1)}` for coefficients `c0 + c1·n`."""
    equations = []
    for own in NAMES[:size]:
        terms = [(rng.choice([0, 0, -1, -1, -2, 1]), rng.choice(NAMES[:size])) for _ in range(rng.randint(1, 3))]
        equation = {term: (rng.choice([-1, 1, 2]), degree * rng.choice([0, 0, 1])) for term in [(0, own), *terms]}
        equations.append(equation | {None: (rng.choice([0, 0, 1]), rng.choice([0, 0, 1]))})
    return equations


def text_of(equations):
    def summand(term, c):
        return f"({c[0]} + {c[1]}n)" + (f"*{term[1]}(n{term[0]:+})" if term else "")

    return ", ".join(" + ".join(summand(*item) for item in equation.items()) + " = 0" for equation in equations)


def rows_of(equations, indices):
    return [
        {term and (n + term[0], term[1]): c0 + c1 * n for term, (c0, c1) in equation.items()}
        for n in indices
        for equation in equations
    ]


@pytest.mark.parametrize(("p", "degree"), [(0, 0), (2, 0), (3, 0), (0, 1)])
@pytest.mark.parametrize("seed", range(4))
def test_terms_are_those_on_which_all_solutions_agree(seed, p, degree):
    rng = random.Random(f"{seed} {p} {degree}")
    size = rng.choice([2, 2, 3])
    equations = random_system(rng, size, degree)
    given = {(n, name): rng.randint(0, 1) for name in NAMES[:size] for n in range(rng.choice([0, 1, 1, 2]))}
    expected = determined([{key: 1, None: -x} for key, x in given.items()] + rows_of(equations, range(-11, 12)), p)
    values = {name: {n: x for (n, own), x in given.items() if own == name} for name in NAMES[:size]}
    text, field = text_of(equations) + " for all n in Z", GF(p) if p else QQ
    if expected is None:
        with pytest.raises(InconsistentError):
            solve_system(text, values, field=field)
        return
    for name, vector in solve_system(text, values, field=field).items():
        assert [read(vector, n, p) for n in range(-4, 5)] == [expected.get((n, name)) for n in range(-4, 5)], text


def matrix_text(matrix, forcing=""):
    sums = (" + ".join(f"({c})*{name}(n-1)" for c, name in zip(row, NAMES, strict=False)) for row in matrix)
    return ", ".join(f"{name}(n) = {right}{forcing}" for name, right in zip(NAMES, sums, strict=False))


def step(matrix, state, extra, p):
    return [reduced(sum(c * x for c, x in zip(row, state, strict=True)) + extra, p) for row in matrix]


@pytest.mark.parametrize(("size", "p"), [(2, 0), (3, 2), (6, 0), (6, 3)])
@pytest.mark.parametrize("forced", [False, True])
def test_a_matrix_steps_both_ways(size, p, forced):
    rng = random.Random(f"{size} {p} {forced}")
    matrix = [[rng.choice([0, 0, 1, -1]) for _ in range(size)] for _ in range(size)]
    states = {-20: [rng.randint(0, 1) for _ in range(size)]}
    for n in range(-19, 301):
        states[n] = step(matrix, states[n - 1], n * forced, p)
    text, field = matrix_text(matrix, " + n" * forced), GF(p) if p else QQ
    vectors = solve_system(text, {name: [x] for name, x in zip(NAMES, states[0], strict=False)}, field=field)
    for i, name in enumerate(NAMES[:size]):
        assert read(vectors[name], 300, p) == states[300][i]
        # So long after the start, the state has a past without end, and then it has only one.
        assert vectors[name][-10:40] == [field(states[n][i]) for n in range(-10, 40)]
    assert vectors["b"][40:-10:-1] == [field(states[n][1]) for n in range(40, -10, -1)]
    later = solve_system(text, {name: {9: x} for name, x in zip(NAMES, states[9], strict=False)}, field=field)
    assert equal(vectors["b"], later["b"])


@pytest.mark.parametrize("size", [3, 6])
def test_a_singular_matrix_goes_back_as_far_as_it_can(size):
    """Each sequence hands its term to the next, and the first is 1 after one step."""
    text = "a(n) = 1, " + ", ".join(f"{NAMES[i]}(n) = {NAMES[i - 1]}(n-1)" for i in range(1, size))
    vectors = solve_system(text, dict(zip(NAMES[:size], [[1], [1], *[[5]] * size], strict=False)))
    assert vectors["c"][0:4] == [5, 1, 1, 1]
    assert vectors["c"][10**9] == 1
    assert vectors["b"][-1] == 5
    with pytest.raises(UndefinedTermError, match=r"a\(-9\) is not defined"):
        vectors["a"][-9]
    assert Equation(text).dimension() == 0


def test_polynomial_rows_jump_both_ways():
    state, states = (1, 2), {}
    for n in range(-600, 601):
        states[n] = state
        state = ((n + 1) * state[0] + state[1], state[0])
    vectors = solve_system("a(n) = n*a(n-1) + b(n-1), b(n) = a(n-1)", {"a": [states[0][0]], "b": [states[0][1]]})
    for n in (600, -600, -17):
        assert (vectors["a"][n], vectors["b"][n]) == states[n]
    assert vectors["b"][0:-40:-1] == [states[n][1] for n in range(0, -40, -1)]
