"""Formula lines as they stand in the OEIS, chosen without regard to the grammar, against the published terms."""

import warnings
from contextlib import suppress
from itertools import islice

import pytest

from zseq import ZseqError, limits, solve

#: The lines of a large kind are dealt into this many tests.
SHARES = {"fixed": 3, "series": 1, "explicit": 1, "sum": 1, "scaled": 1, "system": 1, "nonlinear": 1}


def is_solved(record):
    """False if the line is refused, or takes long. A wrong term fails the test, even if a later one is refused."""
    published, offset = list(map(int, record["terms"])), record["offset"]
    terms = []
    with suppress(ZseqError), warnings.catch_warnings(), limits(max_steps=50_000):
        warnings.simplefilter("ignore", UserWarning)
        x = solve(record["line"], published[: record["given"]], start=offset)
        terms.extend(islice(x.forward(offset), len(published)))
    assert terms == published[: len(terms)], record["id"]
    return terms == published


def test_every_kind_is_tried(oeis_wild):
    assert len(oeis_wild) == 3869
    assert {record["kind"] for record in oeis_wild} == set(SHARES)


@pytest.mark.parametrize(("kind", "share"), [(kind, i) for kind, count in SHARES.items() for i in range(count)])
def test_nearly_all_required_lines_are_solved_and_none_is_misread(oeis_wild, kind, share):
    records = [record for record in oeis_wild if record["kind"] == kind][share :: SHARES[kind]]
    missed = [record["id"] for record in records if not is_solved(record) and record["required"]]
    assert len(missed) <= 0.03 * sum(record["required"] for record in records), missed
