"""The rows of the interleaved sequence, with simultaneous equations solved for one term each.

Where two rows end at the same term, the shorter one clears that term from the other, as in Euclid's algorithm. The new
row ends sooner and begins in no earlier level, so this stops. It is the reduction to weak Popov form (Mulders and
Storjohann), on residue classes and ranges. Every new row follows from the old ones, and where a varying pivot vanishes,
the old row is kept beside it. Rows that meet only for a few n are left to the window.

The same at the other end of the rows, where the one that ends sooner is the pivot, lets them be stepped backward.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Generic, NamedTuple

from zseq.equations.fixed_lags.residue_rows import ResidueRows, residue_rows
from zseq.equations.systems.layout import Coupling, Layout
from zseq.equations.systems.moves import Moves, size_of
from zseq.equations.systems.naming import SystemTable
from zseq.expressions.domains import Domain, complement
from zseq.expressions.evaluation import evaluate
from zseq.expressions.linear import Linear
from zseq.expressions.statement import Case
from zseq.expressions.tree import Constant, Node, node, number, product, total
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.support import Span
from zseq.limits import check_count, check_steps

#: Rows that share fewer levels than this are not combined.
_FEW = 32
_ZERO, _ONE = number(0), number(1)


class _Row(NamedTuple, Generic[E]):
    """`Σ terms[i]·x[size·stride·n + i] + Σ weight·tree = 0`. Only a coefficient that holds n is a `Node`."""

    stride: int
    terms: dict[int, E | Node]
    #: By the identity of the tree.
    rest: dict[int, tuple[Node, E]]
    domain: Domain
    #: The same as it was written, if it is unchanged.
    written: Linear | None = None

    @property
    def varies(self) -> bool:
        return any(isinstance(c, Node) for c in self.terms.values())


def _domain(rows: ResidueRows[E]) -> Domain:
    """Their n."""
    stride = rows.top(1) - rows.top(0)
    modulus = rows.tops.modulus // stride
    residues = frozenset(rows.n(top) % modulus for top in rows.tops.residues)
    return Domain(rows.tops.span.preimage(stride, rows.top(0)), modulus, residues)


class _Elimination(Generic[E]):
    """`end` is `max` to clear last terms, and `min` to clear first ones."""

    def __init__(self, field: BaseField[E], layout: Layout, index: str, end: Callable[[Iterable[int]], int]) -> None:
        self._field, self._layout, self._index, self._end = field, layout, index, end
        #: The rows so far, by the place of their end.
        self._kept: list[list[_Row[E]]] = [[] for _ in layout.names]
        #: The rows whose terms all cancel.
        self._hollow: list[_Row[E]] = []
        self._work = self._written = 0
        self._moves = Moves()
        #: Whether clearing has taken the end of a row to an earlier level.
        self.left_a_level = False

    def _tree(self, c: E | Node) -> Node:
        if isinstance(c, Node):
            return c
        if self._field is RATIONALS:
            return number(RATIONALS(c))
        return _ZERO if self._field.is_zero(c) else node("constant", value=Constant(self._field.text(c), c))

    def _rest(self, row: _Row[E]) -> Node:
        return total([product([self._tree(weight), tree]) for tree, weight in row.rest.values()])

    def _classes(self, row: _Row[E]) -> Iterator[ResidueRows[E]]:
        coefficients = {i: self._tree(c) for i, c in row.terms.items()} or {0: _ZERO}
        linear = row.written or Linear(self._layout.size * row.stride, coefficients, self._rest(row))
        return residue_rows(self._field, Case(_ZERO, _ZERO, linear, row.domain), self._index)

    def _row(self, linear: Linear, domain: Domain) -> _Row[E]:
        field = self._field
        terms: dict[int, E | Node] = {}
        for i, tree in linear.coefficients.items():
            if not tree.is_fixed:
                terms[i] = tree
            elif not field.is_zero(value := evaluate(tree, 0, field)):
                terms[i] = value
        rest = {id(linear.rest): (linear.rest, field.one)}
        if linear.rest.is_fixed:
            rest = {id(_ONE): (_ONE, evaluate(linear.rest, 0, field))}
        return _Row(linear.stride // self._layout.size, terms, rest, domain, linear)

    def _split(self, row: _Row[E]) -> Iterator[_Row[E]]:
        """Into classes on which no coefficient is zero throughout. One that is keeps its poles in the rest."""
        if not row.varies:
            yield row
            return
        stride = self._layout.size * row.stride
        for rows in self._classes(row):
            shift = rows.top(0)
            kept = {} if rows.hollow else {shift - lag: tree for lag, tree in rows.entries.items()}
            dropped = [product([_ZERO, c]) for i, c in row.terms.items() if i not in kept and isinstance(c, Node)]
            part = self._row(Linear(stride, kept or {shift: _ZERO}, total([rows.rest, *dropped])), _domain(rows))
            if kept and rows.is_steady and rows.total and not rows.undefined:  # as (-1)^n is, on each class
                part.terms.update({shift - lag: rows.steady_value(tree) for lag, tree in rows.entries.items()})
            yield part

    def _shared(self, row: _Row[E], other: _Row[E]) -> Domain:
        """The n at which a row ends in the same level as one of the other rows."""
        level = self._layout.level(self._end(row.terms))
        span, modulus, residues = other.domain.image(other.stride, self._layout.level(self._end(other.terms)))
        own = {r for r in range(modulus) if (row.stride * r + level) % modulus in residues}
        return row.domain.meet(Domain.of(span.preimage(row.stride, level), modulus, own))

    def _meet_often(self, row: _Row[E], other: _Row[E]) -> bool:
        (low, high), _, residues = self._shared(row, other)
        return bool(residues) and (low is None or high is None or high - low >= _FEW)

    def _is_pivot(self, row: _Row[E]) -> bool:
        """Modulo a composite number, only a constant unit clears a term without loss."""
        lead = row.terms[self._end(row.terms)]
        return self._field.is_field or (not isinstance(lead, Node) and self._field.is_unit(lead))

    def _can_combine(self, row: _Row[E], other: _Row[E]) -> bool:
        """Rows that cannot are left to the window."""
        return self._is_pivot(min(other, row, key=self._cost_as_pivot)) and self._meet_often(row, other)

    def _cost_as_pivot(self, row: _Row[E]) -> tuple[int, bool]:
        top = max(row.terms)
        if self._end is min:
            return top - min(row.terms), False
        is_awkward = isinstance(row.terms[top], Node) or not self._is_pivot(row)
        return self._layout.level(top) - self._layout.level(min(row.terms)), is_awkward

    def _times(self, a: E | Node, b: E | Node) -> E | Node:
        if isinstance(a, Node) or isinstance(b, Node):
            return product([self._tree(a), self._tree(b)])
        return self._field.multiply(a, b)

    def _add(self, target: _Row[E], row: _Row[E], factor: E | Node) -> None:
        field, terms = self._field, target.terms
        for i, c in row.terms.items():
            old, new = terms.get(i), self._times(factor, c)
            if old is None:
                terms[i] = new
            elif isinstance(old, Node) or isinstance(new, Node):
                terms[i] = total([self._tree(old), self._tree(new)])
            elif field.is_zero(value := field.normal(old + new)):
                del terms[i]
            else:
                terms[i] = value
        if isinstance(factor, Node):
            tree = product([factor, self._rest(row)])
            target.rest[id(tree)] = tree, field.one
            return
        for key, (tree, weight) in row.rest.items():
            _, before = target.rest.get(key, (tree, field.zero))
            target.rest[key] = tree, field.normal(before + factor * weight)

    def _aligned(self, pivot: _Row[E], row: _Row[E]) -> _Row[E]:
        """The pivot in the n of a row, so that both end at the same term."""
        distance = self._end(row.terms) - self._end(pivot.terms)
        if not distance and row.stride == pivot.stride:
            return pivot
        slope, offset = Fraction(row.stride, pivot.stride), Fraction(distance // self._layout.size, pivot.stride)
        move = partial(self._moves.moved, slope=slope, offset=offset)
        terms = {i + distance: move(c) if isinstance(c, Node) else c for i, c in pivot.terms.items()}
        moved = [(move(tree), weight) for tree, weight in pivot.rest.values()]
        return _Row(row.stride, terms, {id(tree): (tree, weight) for tree, weight in moved}, row.domain)

    def _cleared(self, row: _Row[E], pivot: _Row[E]) -> Iterator[_Row[E]]:
        """Rows that say the same as this one beside the pivot, and seldom end where that does."""
        field, top, shared = self._field, self._end(row.terms), self._shared(row, pivot)
        for outside in complement([shared]):
            if not (domain := outside.meet(row.domain)).is_empty:
                yield row._replace(domain=domain)
        pivot = self._aligned(pivot, row)._replace(domain=shared)
        lead, result = pivot.terms[top], _Row[E](row.stride, {}, {}, shared)
        if isinstance(lead, Node):
            self._add(result, row, lead)
            self._add(result, pivot, self._times(-field.one, row.terms[top]))
        else:
            result = result._replace(terms=dict(row.terms), rest=dict(row.rest))
            self._add(result, pivot, self._times(field.divide(-field.one, lead), row.terms[top]))
        result.terms.pop(top, None)
        self._count(result, len(pivot.terms))
        if pivot.varies or any(self._may_have_poles(tree) for tree, _ in pivot.rest.values()):
            for n in sorted({n for rows in self._classes(pivot) for n in self._doubtful(rows)}):
                yield row._replace(domain=Domain(Span(n, n)))
        for part in self._split(result):
            if not part.terms or self._layout.level(max(part.terms)) < self._layout.level(top):
                self.left_a_level = True
            yield part

    def _may_have_poles(self, tree: Node) -> bool:
        if tree.is_fixed or tree.op == "index":
            return False
        return tree.op not in ("sum", "negative", "product") or any(map(self._may_have_poles, tree.args))

    def _doubtful(self, rows: ResidueRows[E]) -> Iterator[int]:
        """The n at which a pivot may vanish, or have no value."""
        return map(rows.n, rows.singular if self._end is max else rows.undefined + rows.short)

    def _count(self, row: _Row[E], products: int) -> None:
        self._work += 30 * products + 1000 * (len(row.rest) + 1)
        check_steps(self._work, "Solving these simultaneous equations")
        trees = [c for c in row.terms.values() if isinstance(c, Node)]
        if trees:
            self._written += size_of([*trees, *(tree for tree, _ in row.rest.values())])
            check_count(self._written, "The size of the coefficients that solve these simultaneous equations")

    def enter(self, linear: Linear, domain: Domain) -> None:
        waiting = list(self._split(self._row(linear, domain)))
        while waiting:
            row = waiting.pop()
            if not row.terms:
                self._hollow.append(row)
                continue
            rivals = self._kept[self._end(row.terms) % self._layout.size]
            i = next((i for i, other in enumerate(rivals) if self._can_combine(row, other)), None)
            if i is None:
                rivals.append(row)
            elif self._cost_as_pivot(row) < self._cost_as_pivot(rivals[i]):
                waiting += [*self._cleared(rivals.pop(i), row), row]
            else:
                waiting += self._cleared(row, rivals[i])

    def classes(self) -> list[ResidueRows[E]]:
        return [rows for group in (*self._kept, self._hollow) for row in group for rows in self._classes(row)]


class _Constrained(SystemTable[E]):
    """Some rows end in an earlier level than the equations that they follow from, so those are cut in their place."""

    def __init__(self, table: SystemTable[E], couplings: Sequence[Coupling], index: str) -> None:
        super().__init__(table.field, table.classes, table.layout)
        self._couplings, self._index = couplings, index

    def from_levels(self, levels: list[int]) -> SystemTable[E]:
        layout, later = self.layout, []
        for coupling in self._couplings:
            last = layout.level(max(layout.position(*term) for term in coupling.coefficients))
            first = max(levels[layout.position(*term) % layout.size] for term in coupling.coefficients)
            domain = coupling.domain.meet(Domain(Span(first).preimage(coupling.stride, last)))
            if not domain.is_empty:
                later.append(coupling._replace(domain=domain))
        return interleaved(self.field, layout, later, self._index)


def interleaved(field: BaseField[E], layout: Layout, couplings: Sequence[Coupling], index: str) -> SystemTable[E]:
    elimination = _Elimination(field, layout, index, max)
    for stride, coefficients, rest, domain, _ in couplings:
        by_position = {layout.position(*term): tree for term, tree in coefficients.items()}
        check_count(max(by_position) - min(by_position), "The longest lag times the number of sequences")
        elimination.enter(Linear(layout.size * stride, by_position, rest), domain)
    table = SystemTable(field, elimination.classes(), layout)
    return _Constrained(table, couplings, index) if elimination.left_a_level else table


def reversible(table: SystemTable[E], index: str) -> SystemTable[E]:
    """Equivalent rows that seldom begin at the same term."""
    elimination = _Elimination(table.field, table.layout, index, min)
    for rows in table.classes:
        coefficients = {rows.top(0) - lag: tree for lag, tree in rows.entries.items()}
        elimination.enter(Linear(rows.top(1) - rows.top(0), coefficients, rows.rest), _domain(rows))
    return SystemTable(table.field, elimination.classes(), table.layout)
