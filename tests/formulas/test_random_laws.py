"""Random expressions. Their terms are computed termwise, without any law, and so are a check on the laws."""

from hypothesis import given, reject
from hypothesis import strategies as st

from zseq import (
    GF,
    QQ,
    Equation,
    UndecidableError,
    UndefinedTermError,
    UnderdeterminedError,
    ZVector,
    equal,
    equation_of,
    solve,
)

CONSTANT = [
    "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1",
    "a(n) = 2a(n-1) for n >= -2, a(0) = 1",
    "a(n) = -a(n-1) + n, a(3) = 1",
    "a(n) = 2a(n-1) for n >= 4, a(n) = -a(n-1) for n <= 3, a(0) = 1",
    "a(n) = 2a(n-1) if n is even, otherwise a(n-1), a(0) = 1",
    "a(n) = a(n-1) for n >= 3, a(0) = 4, a(1) = 0, a(2) = 1",
]
POLYNOMIAL = [
    "(n+1)a(n) = (4n-2)a(n-1), a(0) = 1",
    "a(n) = n*a(n-1), a(0) = 1",
    "(n-7)a(n) = 2(n-7)a(n-1), a(0) = 1, a(7) = 3",
    "(n-5)a(n+1) = a(n), a(6) = 1",
    "n*a(n) = (6-n)a(n-1), a(0) = 1",
    "a(n) = (n+9)a(n-1) for n <= 12, a(-10) = 1",
    "a(n) = a(n-1) + 1/n for n >= 1, a(0) = 0",
    "a(n) = binomial(2n, n) + 2^n for n >= 0",
]
UNARY = {
    "shift": lambda x: x.shift(3),
    "delay": lambda x: x.shift(-2),
    "reversal": lambda x: x.reversal(),
    "plus one": lambda x: x + 1,
    "half": lambda x: x / 2,
    "square": lambda x: x**2,
    "sums": lambda x: x.partial_sums(),
    "sums from 3": lambda x: x.partial_sums(3),
    "odd terms": lambda x: x.subsequence(2, 1),
    "even terms backward": lambda x: x.subsequence(-2),
    "over 2n - 6": lambda x: x / ZVector.polynomial([-6, 2]) if x.field is QQ else x,
}
BINARY = {
    "sum": lambda x, y: x + y,
    "difference": lambda x, y: x - y,
    "product": lambda x, y: x * y,
    "interleaving": lambda x, y: ZVector.interleave([x, y]),
    "convolution": lambda x, y: x.convolve(y),
}
NEAR = range(-30, 45)

small = st.integers(-2, 2)
data = st.one_of(
    st.tuples(st.just("from_dict"), st.dictionaries(st.integers(-15, 15), small, max_size=3)),
    st.tuples(st.sampled_from(["periodic", "polynomial"]), st.lists(small, min_size=1, max_size=3)),
)


def trees(texts):
    leaves = st.sampled_from(texts) | st.sampled_from(texts[::-1]) | data
    operands = leaves | st.tuples(st.sampled_from(list(UNARY)), leaves)
    pairs = st.tuples(st.sampled_from(list(BINARY)), operands, leaves)
    return pairs | st.tuples(st.sampled_from(list(UNARY)), operands)


expressions = st.tuples(trees(CONSTANT + POLYNOMIAL), st.just(QQ)) | st.tuples(
    trees(CONSTANT), st.sampled_from([QQ, GF(3), GF(5)])
)


def built(tree, field):
    if isinstance(tree, str):
        return solve(tree, field=field)
    name, *arguments = tree
    if operation := UNARY.get(name) or BINARY.get(name):
        return operation(*(built(argument, field) for argument in arguments))
    return getattr(ZVector, name)(*arguments, field=field)


def term(x, n):
    try:
        return x[n]
    except (UndefinedTermError, UnderdeterminedError):
        return None


@given(expressions, st.integers(50, 90))
def test_the_derived_equation_gives_the_same_terms_and_a_changed_one_is_noticed(expression, far):
    x = built(*expression)
    terms = [term(x, n) for n in NEAR]
    if all(value is None for value in terms):
        reject()
    try:
        found = Equation(str(equation_of(x)), field=x.field).solve()
        assert [term(found, n) for n in NEAR] == terms
        assert equal(x, found)
        for n in (-far, far):
            if term(x, n) is not None:
                assert not equal(found + ZVector.unit(n, field=x.field), x)
    except UndecidableError:
        # Interleaving defined terms with undefined ones leaves no stretch for a rule.
        assert expression[0][0] == "interleaving"
        assert any(term(x, n) is None for n in (-200, -199, 199, 200))
