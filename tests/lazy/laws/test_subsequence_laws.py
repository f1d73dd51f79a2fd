"""The law of a subsequence, in fields with and without polynomials of FLINT's, against a plain loop."""

import pytest
import sympy

from zseq import GF, QQ, Recurrence, equal, equation_of


@pytest.mark.parametrize("field", [QQ, GF(101), sympy.QQ_I], ids=str)
@pytest.mark.parametrize(("row", "step"), [([1, 1], 3), ([1, -2, 3], 5), ([0, 1, 0, 2], 6), ([2, -2], 3)])
def test_the_derived_equation_continues_the_subsequence(field, row, step):
    terms = list(range(1, len(row) + 1))
    x = Recurrence.constant(row, field=field).solve(dict(enumerate(terms))).subsequence(step, 1)
    while len(terms) < 20 * step:
        terms.append(sum(c * terms[-lag] for lag, c in enumerate(row, 1)))
    derived = equation_of(x).solve()
    assert derived[0:20] == [field(term) for term in terms[1::step]]
    assert equal(derived, x)
