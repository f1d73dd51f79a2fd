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
    from zseq import GF, QQ, Equation, LimitError, ZseqError, limits, prove, solve

SEEDS = [
    "a(n) = a(n-1) + a(n-2) for n >= 2 with a(0) = a(1) = 1.",
    "(n+1)a_n = (4n−2)a_{n−1}, a_0 = 1",
    "x[k+2] = 2^k x[k+1] - binomial(k,2)*x[k] + k!, starting with 1, 2",
    "If n is odd, a(n) = a(n-1)/2 + floor(n/3), otherwise (-1)^n a(n-2); a(0..1) = (1, 2)",
    "a(0) = 1; thereafter a(2n) = n*a(2n-1), a(2n+1) = a(2n) + (n mod 3)",
    "a(n) = a(-n) = 3a(n-1) - a(n-2), a(1) = ... = a(2) = 0",
    r"a(n) = \frac{n²}{n-3} a(n-1) if n == 1 (mod 3) and 0 < n <= 9, else ceiling(0.5n)!!",
    "Pell numbers: Empirical: a(n) = 2a(n-1) + a(n-2); a(i) = 1 for i = 0..1. - _A. Name_, Jan 01 2020 (End)",
    r"a_n = \begin{cases} 1 & n = 0 \\ 2a_{n-1} & \text{otherwise} \end{cases}",
    "a[0] = 1e3; a[n_] := a[n-1] + Fibonacci[n] # a comment",
    "a(n+1) = Sum_{k=0..n} binomial(n,k)*a(k), a(0) = 1",
    "a(n) = Sum_{d|n, d<n} a(d) + Product_{k=1..n} (2), a(1) = 1",
    "a(n) = Sum_{1 <= k <= sqrt(n)} floor(sqrt(k))",
    "a(2n) = a(n), a(2n+1) = a(n) + a(n+1), a(0) = 0, a(1) = 1",
    "T(n) = 2T(floor(n/2)) + n for n != 1, T(1) = 0",
    "a(n) = a(n-1) + b(n), b(n) = a(n-1) - b(n-1), a(0) = 1, b(0) = 0",
    "G.f.: (1 - sqrt(1-4x))/(2x)",
    "E.g.f.: exp(exp(x) - 1)",
    "Expansion of x/(1 - x - x^2)",
    "F(n+1)*F(n-1) - F(n)^2 = (-1)^n",
    "Sum_{k=0..n} F(k) = F(n+2) - 1 for n >= 0",
]
_WORDS = r"""
a(n) a(n-1) a(n+2) a(2n) a(-n) a(0) a(3) a_n n n! !! 0 1 2 7 99 0.5 10^9 = == >= < + - * / ^ % ( ) [ ] { } _ , ; . :
.. ... and or if for then else otherwise thereafter with starting initial mod is even odd all in Z floor( ceil(
binomial( sqrt( mod( (-1)^n ² ₁ − ⌊ ⌋ \frac \binom divisible by positive integers z
Sum_{k=0..n} Product_{k=1..n} Sum_{d|n} a(k) a(n-k) a(d) k d | != a(n/2) a(2n+1) b(n) b(n-1) b(0) F(n) F(k)
G.f.: E.g.f.:
Expansion of x exp( log( sin( tan( round( gcd( min( Empirical: (End) # ``` := 1e3 2Z offset \begin{cases} \end{cases} &
"""
WORDS = [*_WORDS.split(), "\n"]


def check(text):
    """Only zseq's errors come out, and what is read prints as text that reads the same."""
    field = (QQ, QQ, GF(3), GF(2, 2))[len(text) % 4]
    with limits(max_bits=2**20, max_steps=10**5, max_search=2000):
        with contextlib.suppress(ZseqError):
            if "F" in text:
                prove(text, F=solve("a(n) = a(n-1) + a(n-2)", [0, 1]))
        try:
            equation = Equation(text, field=field, start=(None, None, None, 0, 1)[len(text) % 5])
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
