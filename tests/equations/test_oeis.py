"""Recurrences as their authors typed them into the OEIS, against the published terms."""

from fractions import Fraction

import pytest

from zseq import Equation, ParseError, UndefinedTermError, guess, solve

#: Its chain holds a reciprocal of a term, so it is not linear.
NOT_LINEAR = "A000407"
#: Its row at n = 2 contradicts its values, so the equation holds from n = 3 and does not reach a(0).
OUT_OF_REACH = "A052733"
#: These list initial terms with no index and no range. They mean a(1), …; every other such record means a(0), ….
COUNTED_FROM_ONE = {"A091140", "A091141", "A120727"}


def published(record):
    return list(map(int, record["terms"]))


def test_the_equation_and_its_given_terms(oeis):
    assert len(oeis) == 970
    for record in oeis:
        terms, offset = published(record), record["offset"]
        if record["id"] == NOT_LINEAR and record["equation"].count("=") > 1:
            with pytest.raises(ParseError, match="not linear"):
                Equation(record["equation"])
            continue
        x = solve(record["equation"], dict(enumerate(terms[: record["given"]], offset)))
        assert x[offset : offset + len(terms)] == terms, record["id"]
        assert all(x[int(n)] == Fraction(term) for n, term in record.get("negative", {}).items()), record["id"]


def test_the_line_alone(oeis):
    records = [record for record in oeis if record["self_contained"]]
    assert len(records) == 649
    for record in records:
        terms, equation = published(record), Equation(record["line"])
        assert Equation(str(equation)) == equation, record["id"]
        x, offset = equation.solve(), record["offset"]
        if record["id"] == OUT_OF_REACH and 0 not in equation.values:
            with pytest.raises(UndefinedTermError, match="at n = 2"):
                x[0]
            terms, offset = terms[1:], 1
        if record["id"] in COUNTED_FROM_ONE:
            offset = 0
        assert x[offset : offset + len(terms)] == terms, record["id"]


def test_guess_predicts_the_last_terms_of_constant_recurrences(oeis):
    tried = 0
    for record in oeis:
        if record["kind"] == "constant":
            terms, offset = published(record), record["offset"]
            order = Equation(record["equation"]).order
            if len(terms) - max(record["given"] - order, 0) >= 2 * order + 8:
                equation = guess(terms[:-4], offset)
                assert equation, record["id"]
                assert equation.solve()[offset : offset + len(terms)] == terms, record["id"]
                tried += 1
    assert tried == 284
