import pytest
from flint import fmpq_poly

from zseq import LimitError
from zseq.fields.algebraic.moduli import compare_moduli, largest, roots_of
from zseq.formulas.radicals import modulus_expression, root_expression

sympy = pytest.importorskip("sympy")
t = fmpq_poly([0, 1])


def roots(polynomial):
    return [root for root, _ in roots_of(polynomial)]


@pytest.mark.parametrize(
    "polynomial", [t * (2 * t + 3), t**2 - t - 1, t**2 - 2 * t + 5, t**3 - t**2 - t - 1, t**3 + 2, t**4 - t**2 - 1]
)
def test_a_written_root_has_the_value_of_its_ball(polynomial):
    for root in roots(polynomial):
        assert complex(root_expression(root)) == pytest.approx(complex(root.ball()))
        assert float(modulus_expression(root)) == pytest.approx(abs(complex(root.ball())))


@pytest.mark.parametrize(
    ("polynomial", "greatest", "least"),
    [
        ((t**2 - 6 * t + 25) * (t + 5) * (t**2 - 8 * t + 25) * (t - 1), 5, 1),
        (t**24 - t**12 - 1, 12, 12),
        ((t**4 - t**3 - t**2 - t + 1) * (t**2 - 1) * (t**2 + 1), 1, 1),
        ((t - 10**60) * (t + 10**60 + 1) * t, 1, 1),
        ((t**3 - t - 1) * (t**3 - t + 1), 2, 4),
    ],
)
def test_ties_are_exact(polynomial, greatest, least):
    assert [len(largest(roots(polynomial), direction)) for direction in (1, -1)] == [greatest, least]


def test_conjugates_of_a_salem_number_lie_on_the_unit_circle():
    (one,) = roots(t - 1)
    assert sorted(compare_moduli(root, one) for root in roots(t**4 - t**3 - t**2 - t + 1)) == [-1, 0, 0, 1]


def test_a_complex_root_of_high_degree_is_refused():
    with pytest.raises(LimitError, match="degree 30"):
        root_expression(roots(t**30 - t - 1)[-1])


def test_a_tiny_root_keeps_its_digits():
    (root,) = largest(roots(t**2 - 10**90 * t + 1), -1)
    assert float(root_expression(root) * 10**90) == pytest.approx(1)
