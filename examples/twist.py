"""The twist of a basis of solutions factors the solution matrix."""

from zseq import Recurrence, Subspace, left_twist, right_twist

C = Recurrence.constant([1, 1])
fib = C.solve({0: 0, 1: 1})
A = [fib, fib.shift(-1)]
twist = left_twist(A)

for name, rows in (("A", A), ("its left twist", twist), ("the right twist of that", right_twist(twist))):
    print(name)
    for row in rows:
        print("  ", *(f"{term!s:>3}" for term in row[-5:7]))

print("Sol[5, -2] =", C.solution_matrix()[5, -2], "=", A[0][5] * twist[0][-2] + A[1][5] * twist[1][-2])
print("the twist solves", C.twisted())
print("its row 0, found from the vectors alone:", *Subspace.span(twist).recurrence().coefficients(0))
