"""Parameters and irrational numbers, in equations, series and friezes."""

from zseq import Frieze, Symbolic, series, solve

print("A loan, on both sides of 0")
loan = solve("a(n) = r*a(n-1) + c, a(0) = p", field=Symbolic())
for n in range(-2, 3):
    print(f"a({n}) = {loan[n]}")

print("\nLegendre's polynomials, from their recurrence and from their generating function")
legendre = solve("(n+1)P(n+1) = (2n+1)x P(n) - n P(n-1), P(0) = 1, P(1) = x", field=Symbolic())
print(legendre[4])
print(series("1/sqrt(1 - 2x*t + t^2) in powers of t", field=Symbolic())[4])

print("\nBinet's formula")
print(*solve("a(n) = (((1+sqrt(5))/2)^n - ((1-sqrt(5))/2)^n)/sqrt(5)", field=Symbolic())[-3:9])

print("\nThe cluster variables of a pentagon: every denominator is a monomial")
pentagon = Frieze.from_quiddity(["x", "(1+y)/x", "(1+x)/y", "y", "(1+x+y)/(x*y)"], field=Symbolic())
print(*pentagon.rows[2], sep=", ")
