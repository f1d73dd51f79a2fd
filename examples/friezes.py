"""A Conway–Coxeter frieze, the recurrence that it is, and its dual."""

from zseq import Frieze, quasiperiod

F = Frieze.from_triangulation(7, [(0, 2), (2, 4), (0, 4), (4, 6)])
print(repr(F))
print(F.show())

C = F.recurrence()
print("\nAfter 7 steps, every solution is multiplied by", quasiperiod(C, 7))
print(C.basis()[0].show(0, 14))

print(f"\n{F.dual()}")
print(F.dual().show())
