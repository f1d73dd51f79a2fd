"""Passing many polynomial rows over QQ, by whichever method costs least for the numbers at hand.

Single steps go first, for as long as they are cheaper than matrices. Then the rows go in products that are applied to
the window: single leaves while the order is large for the size of the terms, and else trees about as long as the terms.
Common factors are cancelled for as long as that pays, so a sequence of integers never carries a factorial denominator.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from flint import fmpz, fmpz_mat
from gmpy2 import mpz

from zseq.fast import thresholds
from zseq.fast.rational.costs import Costs
from zseq.fast.rational.splitting import Products, cancelled, entries_of
from zseq.fast.rational.stepping import Cleared, WholeRows
from zseq.fields.protocols import Rational
from zseq.limits import check_bits, check_total_bits
from zseq.progress import Report, stage


class _Forecast:
    """Refuses a jump early, if its numbers grow so fast that the last will be too large. It reports progress too."""

    def __init__(self, bits: int, width: int, distance: int, report: Report | None) -> None:
        self._distance, self._report = distance, report
        self._bits, self._width, self._left = bits, width, distance

    def note(self, bits: int, left: int) -> None:
        done = self._left - left
        if left >= done >= thresholds.CHUNK // 2:
            predicted = bits + max(bits - self._bits - done // 8, 0) * left // done
            check_bits(3 * predicted // 4, "This term")
            check_total_bits(predicted * self._width, "The jump to this term")
            self._bits, self._left = bits, left
        if self._report:
            self._report(self._distance - left)


def _costs(rows: WholeRows, width: int, distance: int) -> Costs:
    period = len(rows.degrees)
    sample = [row for k in (distance // 4, 3 * distance // 4) for row in islice(rows.start(k), period)]
    bits = sum(max(map(abs, values)).bit_length() for _, values in sample) // len(sample)
    terms = sum(len(lags) for lags, _ in sample) // len(sample)
    return Costs(width + rows.affine, terms + rows.affine, bits, -(-sum(rows.degrees) // period), period)


def _matrices_pay(costs: Costs, state: Cleared, left: int) -> bool:
    leaf, bits = costs.leaf(left), state.bits()
    if left < leaf:
        return False
    by_trees, _ = costs.tree(bits, leaf, left // leaf)
    saving = costs.step(bits, state.common == 1) - by_trees
    return saving * left > thresholds.SETUP * costs.setup(leaf) or not thresholds.SETUP


def _by_matrices(rows: WholeRows, state: Cleared, first: int, left: int, costs: Costs, forecast: _Forecast) -> int:
    """Pass all but a few of the `left` rows from `first` on, and return how many remain."""
    width, leaf = len(state.numerators), costs.leaf(left)
    products = Products(rows, first, width, leaf, left // leaf)
    common = fmpz(int(state.common))
    numerators = [fmpz(int(numerator)) for numerator in state.numerators]
    bits = state.bits()
    retry = 0  # the length that the denominator must have before it is worth cancelling
    while left >= leaf:
        _, count = costs.tree(bits, leaf, left // leaf)
        # One round is a tree, or as many small ones as lengthen the numbers by a fair part.
        trees = max(1, min(max(bits // 3, thresholds.CHUNK) // costs.bits, left) // (count * leaf))
        column = fmpz_mat(costs.size, 1, [*numerators, common] if rows.affine else numerators)
        before = common.bit_length()
        for _ in range(trees):
            matrix, scale = products.take(count)
            column, common = matrix * column, common * scale
        numerators = entries_of(column)[:width]
        left -= trees * count * leaf
        grown = common.bit_length() - before
        if grown and common.bit_length() >= retry and left > (common.bit_length() // costs.bits if retry else leaf):
            numerators, factor = cancelled(numerators, common)
            common //= factor
            retry = 0 if 4 * factor.bit_length() > grown else 8 * common.bit_length()
        bits = max(number.bit_length() for number in (common, *numerators))
        forecast.note(bits, left)
    state.common = mpz(int(common))
    state.numerators.extend(mpz(int(numerator)) for numerator in numerators)
    return left


def passed(rows: WholeRows, window: Sequence[Rational], distance: int) -> Cleared:
    """The window `distance` rows later, not in lowest terms."""
    state, left = Cleared(window), distance
    with stage(distance, "rows") as report:
        costs, forecast = _costs(rows, len(window), distance), _Forecast(state.bits(), len(window), distance, report)
        values, allowed = rows.start(0), 2 * state.common.bit_length()
        while left and not _matrices_pay(costs, state, left):
            count = min(left, max(2 * thresholds.LEAF, (distance - left) // 2))
            state.step(islice(values, count))
            left -= count
            if state.common.bit_length() > allowed and 2 * left > distance:
                state.cancel()
                allowed = 2 * state.common.bit_length()
            forecast.note(state.bits(), left)
        if left:
            left = _by_matrices(rows, state, distance - left, left, costs, forecast)
            state.step(islice(rows.start(distance - left), left))
    return state
