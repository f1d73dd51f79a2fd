"""Recurrences solved on both sides of 0, a far term, a guess and a proof."""

from itertools import islice

from zseq import Recurrence, guess, prove, solve

print("Fibonacci: x[n] = x[n-1] + x[n-2]")
fib = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})
print(fib.show(-8, 9))
print("x[10^7] ends in", fib[10**7] % 10**10)

print("\nEven and odd rows of different lengths: the paper's recurrence (2)")
C = Recurrence.periodic([[1, -1], [2, -1, 0, 1]])
print(f"{C.dimension()} balls, juggled as {C.shape.siteswap()}; the values at {sorted(C.history(0))} are free")
print(C.solve({-3: 0, -1: 0, 0: 1}).show(-8, 9))

print("\nTwo rows reach back to the same term, so one value is enough")
unreduced = Recurrence.periodic([[1, 1], [1]])
print("as given:", unreduced)
print("reduced: ", unreduced.reduced())
print(unreduced.solve({0: 1}).show(-6, 7))

print("\nA bare rule, x[n] = n*x[n-1] + x[n-2], streamed backward from x[1]")
bessel = Recurrence(lambda n: [n, 1]).solve({0: 1, 1: 1})
print(*islice(bessel.backward(1), 12), "...")

print("\nAn equation as typed, through the row where its leading coefficient vanishes")
print(solve("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1").show(-3, 8))

print("\nA far term modulo m, an equation from terms, and an identity for all integers")
print("x[10^18] mod 10^9 =", solve("x(n) = x(n-1) + x(n-2) mod 10^9", [0, 1])[10**18])
print(guess([1, 1, 2, 5, 14, 42, 132, 429, 1430]))
print("Cassini:", prove("F(n+1)F(n-1) - F(n)^2 = (-1)^n", F=fib))
