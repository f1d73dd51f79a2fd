"""What must hold for any text at all. With Atheris installed, this file is also a fuzzer:

python tests/fuzzing.py -max_total_time=600 -timeout=10
"""

import contextlib
import sys
import tempfile
from pathlib import Path

with contextlib.ExitStack() as stack:
    if __name__ == "__main__":
        import atheris

        stack.enter_context(atheris.instrument_imports(include=["zseq"]))
    from zseq import GF, QQ, Equation, LimitError, ZseqError, limits

SEEDS = [
    "a(n) = a(n-1) + a(n-2) for n >= 2 with a(0) = a(1) = 1.",
    "(n+1)a_n = (4n−2)a_{n−1}, a_0 = 1",
    "x[k+2] = 2^k x[k+1] - binomial(k,2)*x[k] + k!, starting with 1, 2",
    "If n is odd, a(n) = a(n-1)/2 + floor(n/3), otherwise (-1)^n a(n-2); a(0..1) = (1, 2)",
    "a(0) = 1; thereafter a(2n) = n*a(2n-1), a(2n+1) = a(2n) + (n mod 3)",
    "a(n) = a(-n) = 3a(n-1) - a(n-2), a(1) = ... = a(2) = 0",
    r"a(n) = \frac{n²}{n-3} a(n-1) if n == 1 (mod 3) and 0 < n <= 9, else ceiling(0.5n)!!",
]
_WORDS = r"""
a(n) a(n-1) a(n+2) a(2n) a(-n) a(0) a(3) a_n n n! !! 0 1 2 7 99 0.5 10^9 = == >= < + - * / ^ % ( ) [ ] { } _ , ; . :
.. ... and or if for then else otherwise thereafter with starting initial mod is even odd all in Z floor( ceil(
binomial( sqrt( mod( (-1)^n ² ₁ − ⌊ ⌋ \frac \binom divisible by positive integers z
"""
WORDS = [*_WORDS.split(), "\n"]


def check(text):
    """Only zseq's errors come out, and what is read prints as text that reads the same."""
    field = (QQ, QQ, GF(3), GF(2, 2))[len(text) % 4]
    with limits(max_bits=2**20, max_steps=10**5, max_search=2000):
        try:
            equation = Equation(text, field=field)
        except ZseqError:
            return
        with contextlib.suppress(LimitError):
            assert Equation(str(equation), field=field) == equation, text
        for question in (equation.dimension, equation.recurrence):
            with contextlib.suppress(ZseqError):
                question()
        with contextlib.suppress(ZseqError):
            x = equation.solve()
            assert repr(x)
            for n in (0, 3, -2, 12):
                with contextlib.suppress(ZseqError):
                    x[n]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        corpus, dictionary = Path(folder, "corpus"), Path(folder, "words")
        corpus.mkdir()
        for i, seed in enumerate(SEEDS):
            (corpus / str(i)).write_text(seed, encoding="utf-8")
        dictionary.write_text("".join('"' + "".join(f"\\x{b:02x}" for b in w.encode()) + '"\n' for w in WORDS))
        arguments = [*sys.argv, f"-dict={dictionary}", "-max_len=200", str(corpus)]
        atheris.Setup(arguments, lambda data: check(data.decode(errors="ignore")))
        atheris.Fuzz()
