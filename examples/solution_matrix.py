"""The solution matrix of a recurrence in which a ball leaves for good."""

from zseq import Recurrence, ZVector

C = Recurrence.constant([1, 1]).then(Recurrence.constant([1]), at=1).with_rows({1: [], 2: [0, 1]})
Sol, Spl = C.solution_matrix(), C.splitting_matrix()

print("Sol, with its diagonal level:")
print(Sol.show(-3, 5, depth=4, rotated=True))

print("\nThe ball thrown at -1 lands at", C.shape.preimage(-1), "so it stays in every history:", sorted(C.history(50)))
print("C @ Sol is zero:", not any(map(any, (C @ Sol)[-5:5, -5:5])))
print("Sol @ C is zero:", not any(map(any, (Sol @ C)[-5:5, -5:5])))
print("rank of a box:", Sol.rank(range(-2, 3), range(-1, 4)), "balls in it:", len(C.shape.balls_in_box(-2, 2, -1, 3)))

print("\nSpl @ 1 solves Cx = 1:")
print((Spl @ ZVector.periodic([1])).show(-6, 7))
