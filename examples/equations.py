"""Equations as they are typed, and what happens where a coefficient vanishes."""

from zseq import Equation, ZseqError, guess, solve

print("Cases by parity")
print(solve("a(n) = 2a(n-1) if n is even, a(n-1) + 1 otherwise; a(0) = 0").show(-4, 9))

print("\nThe factorial is no solution on all of ℤ")
factorial = solve("a(n) = n*a(n-1), a(0) = 1")
print(factorial)
try:
    factorial[-1]
except ZseqError as error:
    print(error)

apery = Equation("n³a(n) = (34n³-51n²+27n-5)a(n-1) - (n-1)³a(n-2)")
print(f"\nApéry's equation has dimension {apery.dimension()}, yet a(0) settles all that follows")
print(apery.solve({0: 1}).show(0, 7))

print("\nGuessed from 14 terms")
print(guess([1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511, 41835]))
