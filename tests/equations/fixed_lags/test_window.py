"""The order in which rows enter a window changes the work, and never the solutions."""

import random

import pytest

from zseq import GF, QQ, solve
from zseq.fields import linalg


@pytest.mark.parametrize("field", [QQ, GF(10**9 + 7)])
@pytest.mark.parametrize("last", ["n + 100", "n + 1"])
def test_the_rows_left_of_a_run_of_values_are_not_eliminated_densely(field, last, monkeypatch):
    order, rng, entries = 24, random.Random(1), []
    weights = [rng.randint(1, 9) for _ in range(order - 1)]
    original = linalg.add_multiple

    def counted(field, target, source, factor):
        entries.extend(source)
        original(field, target, source, factor)

    monkeypatch.setattr(linalg, "add_multiple", counted)
    middle = " + ".join(f"(n^2 + {c})*a(n-{lag})" for lag, c in enumerate(weights, 1))
    x = solve(f"(n + 2)*a(n) = {middle} + ({last})*a(n-{order})", list(range(order)), field=field)
    assert len(entries) < 4 * order**2
    for n in range(2 * order):
        row = [*(n * n + c for c in weights), n + int(last[4:])]
        assert field((n + 2) * x[n] - sum(c * x[n - lag] for lag, c in enumerate(row, 1))) == 0
