"""Recurrences as their authors typed them into the OEIS, against the published terms."""

from fractions import Fraction

import pytest

from zseq import Equation, ParseError, guess, solve

#: Its chain holds a reciprocal of a term, so it is not linear.
NOT_LINEAR = "A000407"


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
        terms, offset, equation = published(record), record["offset"], Equation(record["line"])
        if equation.values and min(equation.values) != offset:  # the line does not say where the sequence begins
            equation = Equation(record["line"], start=offset)
        assert Equation(str(equation)) == equation, record["id"]
        assert equation.solve()[offset : offset + len(terms)] == terms, record["id"]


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
