"""`ZVector`: a sequence indexed by ℤ."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, Self, overload

from zseq.errors import InputError, brief, integer, require, user_function
from zseq.fields.base import same_field
from zseq.fields.choice import as_field
from zseq.fields.protocols import Field, T
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.lazy import data
from zseq.lazy.arguments import indexed_values, listed
from zseq.lazy.core import Core
from zseq.lazy.generators import Generators, Supply
from zseq.lazy.infinite import Infinite, built_by, is_from_data
from zseq.lazy.products import inner_sum
from zseq.lazy.streams import endless, slice_range
from zseq.lazy.support import Span
from zseq.render.views import View, vector_view


class ZVector(Infinite[T]):
    """A sequence indexed by all of ℤ, from a pure function of the index.

    A negative index is a position, never "from the end". `support=(first, last)` declares that the terms
    outside that interval are zero; either end may be None. Terms read by index or slice are remembered.

    >>> squares = ZVector(lambda n: n * n)
    >>> print(*squares[-2:3])
    4 1 0 1 4
    >>> print(*(squares.shift(1) - squares)[-2:3])
    -3 -1 1 3 5
    """

    def __init__(
        self,
        f: Callable[[int], object],
        *,
        field: Field[T] = DEFAULT_FIELD,
        support: tuple[int | None, int | None] = (None, None),
    ) -> None:
        call = user_function(f, "The first argument of ZVector", "a function of the index")
        base, span = as_field(field), Span.declared(support, "support")
        self._field = base
        self._core: Core[T] = Core(
            base, lambda n: base(call(n)) if span.holds(n) else base.zero, support=span, forgetful=False
        )
        built_by(self, partial(ZVector, field=field, support=support), f)

    @staticmethod
    def from_dict(d: Mapping[int, object], *, field: Field[T] = DEFAULT_FIELD) -> ZVector[T]:
        """The sequence with these terms, and zero elsewhere.

        >>> print(*ZVector.from_dict({-1: 5, 1: "1/2"})[-2:3])
        0 5 0 1/2 0
        """
        base = as_field(field)
        terms = {n: term for n, term in indexed_values(base, d, "d").items() if not base.is_zero(term)}
        vector = vector_of(data.sparse(base, terms))
        return built_by(vector, partial(ZVector.from_dict, field=field), terms)

    @staticmethod
    def periodic(values: Iterable[object], *, field: Field[T] = DEFAULT_FIELD) -> ZVector[T]:
        """The sequence whose term `n` is `values[n % len(values)]`.

        >>> print(*ZVector.periodic([1, 2, 3])[-2:3])
        2 3 1 2 3
        """
        base = as_field(field)
        terms = [base(value) for value in listed(values, "values")]
        if not terms:
            raise InputError("A periodic vector needs at least one value.")
        vector = vector_of(data.periodic(base, terms))
        return built_by(vector, partial(ZVector.periodic, field=field), terms)

    @staticmethod
    def polynomial(coefficients: Iterable[object], *, field: Field[T] = DEFAULT_FIELD) -> ZVector[T]:
        """The sequence `c0 + c1·n + c2·n² + …`. As a right-hand side it can be jumped over, unlike a function.

        >>> print(*ZVector.polynomial([1, 0, 1])[-2:3])
        5 2 1 2 5
        """
        base = as_field(field)
        terms = [base(c) for c in listed(coefficients, "coefficients")]
        vector = vector_of(data.polynomial(base, terms))
        return built_by(vector, partial(ZVector.polynomial, field=field), terms)

    @staticmethod
    def unit(i: int, *, field: Field[T] = DEFAULT_FIELD) -> ZVector[T]:
        """The sequence that is 1 at `i` and zero elsewhere.

        >>> print(*ZVector.unit(-1)[-2:1])
        0 1 0
        """
        return ZVector.from_dict({integer(i): 1}, field=field)

    @staticmethod
    def from_generators(
        forward: Supply, backward: Supply, origin: int = 0, *, field: Field[T] = DEFAULT_FIELD
    ) -> ZVector[T]:
        """`forward` yields `x[origin], x[origin+1], …`, and `backward` yields `x[origin-1], x[origin-2], …`.

        Each term is pulled once and kept for good, so memory grows with the furthest index read.

        >>> from itertools import count, repeat
        >>> print(*ZVector.from_generators(count(1), repeat(0))[-2:3])
        0 0 1 2 3
        """
        base, pull = as_field(field), Generators(forward, backward, integer(origin, "origin"))
        return vector_of(Core(base, lambda n: base(pull(n))))

    @overload
    def __getitem__(self, key: int) -> T: ...
    @overload
    def __getitem__(self, key: slice) -> list[T]: ...
    def __getitem__(self, key: int | slice) -> T | list[T]:
        if not isinstance(key, slice):
            return self._core.term(key if type(key) is int else integer(key))
        return self._core.read(slice_range(key))

    def forward(self, n: int = 0) -> Iterator[T]:
        """The endless stream `x[n], x[n+1], …`. It does not keep the terms that it has passed.

        >>> from itertools import islice
        >>> print(*islice(ZVector(abs).forward(-2), 5))
        2 1 0 1 2
        """
        return endless(self._field, self._core.open, integer(n), 1)

    def backward(self, n: int = 0) -> Iterator[T]:
        """The endless stream `x[n], x[n-1], …`. It does not keep the terms that it has passed.

        >>> from itertools import islice
        >>> print(*islice(ZVector(lambda n: n).backward(1), 4))
        1 0 -1 -2
        """
        return endless(self._field, self._core.open, integer(n), -1)

    def _termwise(self, other: ZVector[T], operation: Callable[[T, T], T]) -> ZVector[T]:
        from zseq.lazy import arithmetic

        return built_by(vector_of(arithmetic.termwise(self._core, other._core, operation)), operation, self, other)

    def _operand(self, other: object) -> ZVector[T]:
        """A vector as it is, and a number as a constant vector."""
        if isinstance(other, ZVector):
            return other
        value = self._field(other)
        if self._field.is_zero(value):  # so that `sum(vectors)` keeps a finite support
            return ZVector.from_dict({}, field=self.field)
        return ZVector.periodic([value], field=self.field)

    def __add__(self, other: object) -> ZVector[T]:
        return self._termwise(self._operand(other), operator.add)

    __radd__ = __add__

    def __sub__(self, other: object) -> ZVector[T]:
        return self._termwise(self._operand(other), operator.sub)

    def __rsub__(self, other: object) -> ZVector[T]:
        return self._operand(other) - self

    def __mul__(self, other: object) -> ZVector[T]:
        from zseq.lazy import arithmetic

        if isinstance(other, ZVector):
            return self._termwise(other, operator.mul)
        scalar = self._field(other)
        return built_by(vector_of(arithmetic.scaled(self._core, scalar)), operator.mul, self, scalar)

    __rmul__ = __mul__

    def __neg__(self) -> ZVector[T]:
        return self * -1

    def __truediv__(self, other: object) -> ZVector[T]:
        if isinstance(other, ZVector):
            return self * other**-1
        if self._field.is_zero(self._field(other)):
            raise InputError(f"Cannot divide a vector by {brief(other)}, which is zero in {self._field!r}.")
        return self * self._field.divide(self._field.one, other)

    def __rtruediv__(self, other: object) -> ZVector[T]:
        return self**-1 * other

    def __pow__(self, exponent: int) -> ZVector[T]:
        from zseq.lazy import arithmetic

        exponent = integer(exponent, "The exponent of a vector")
        return built_by(vector_of(arithmetic.power(self._core, exponent)), operator.pow, self, exponent)

    def subsequence(self, step: int, offset: int = 0) -> ZVector[T]:
        """The sequence `n ↦ x[step·n + offset]`, for any step but 0.

        >>> print(*ZVector(lambda n: n).subsequence(3, 1)[-1:3])
        -2 1 4 7
        """
        from zseq.lazy import arithmetic

        step, offset = integer(step, "The step of a subsequence"), integer(offset, "The offset of a subsequence")
        if not step:
            raise InputError("The step of a subsequence cannot be 0. For a constant, use ZVector.periodic([c]).")
        core = arithmetic.subsequence(self._core, step, offset)
        return built_by(vector_of(core), ZVector.subsequence, self, step, offset)

    @staticmethod
    def interleave(vectors: Iterable[ZVector[T]]) -> ZVector[T]:
        """The sequence whose term `k·n + r` is `vectors[r][n]`, for `k` vectors.

        >>> x = ZVector(lambda n: n)
        >>> print(*ZVector.interleave([x, 10 * x])[-2:6])
        -1 -10 0 0 1 10 2 20
        """
        return _interleaved(*listed(vectors, "vectors"))

    def shift(self, k: int) -> ZVector[T]:
        """The sequence `n ↦ x[n + k]`.

        >>> print(*ZVector(lambda n: n).shift(10)[0:3])
        10 11 12
        """
        from zseq.lazy import arithmetic

        k = integer(k, "A shift")
        return built_by(vector_of(arithmetic.shifted(self._core, k)), ZVector.shift, self, k)

    def reversal(self) -> ZVector[T]:
        """The sequence `n ↦ x[-n]`.

        >>> print(*ZVector(lambda n: n).reversal()[0:3])
        0 -1 -2
        """
        from zseq.lazy import arithmetic

        return built_by(vector_of(arithmetic.reflected(self._core)), ZVector.reversal, self)

    def partial_sums(self, start: int = 0) -> ZVector[T]:
        """The sequence `s` with `s[n] - s[n-1] = x[n]` on both sides, and `s[start-1] = 0`.

        >>> print(*ZVector.polynomial([0, 1]).partial_sums()[-3:5])
        3 1 0 0 1 3 6 10
        """
        from zseq.lazy.sums.partial import partial_sums

        start = integer(start, "The start of partial sums")
        return built_by(vector_of(partial_sums(self._core, start)), ZVector.partial_sums, self, start)

    def convolve(self, y: ZVector[T], binomial: bool = False) -> ZVector[T]:
        """The sequence `n ↦ Σ x[k]·y[n-k]` over `0 ≤ k ≤ n`, with the factor `binomial(n, k)` if asked.

        >>> ones = ZVector.periodic([1])
        >>> print(*ones.convolve(ones)[-1:4])
        0 1 2 3 4
        >>> print(*ones.convolve(ones, binomial=True)[-1:4])
        0 1 2 4 8
        """
        from zseq.lazy.sums.convolution import convolve

        require(y, ZVector, "The argument of convolve", "a ZVector")
        require(binomial, bool, "binomial", "True or False")
        same_field(self._field, y._field)
        return built_by(vector_of(convolve(self._core, y._core, binomial)), ZVector.convolve, self, y, binomial)

    def dot(self, y: ZVector[T]) -> T:
        """`Σ x[n]·y[n]`, which the supports must make a finite sum.

        >>> print(ZVector(lambda n: n).dot(ZVector.from_dict({2: 1, 5: 10})))
        52
        """
        require(y, ZVector, "The argument of dot", "a ZVector")
        field, span = same_field(self._field, y._field), self._core.support.meet(y._core.support)
        indices = (y if self._core.entries is None else self)._core.nonzero_within(span)
        return inner_sum(field, indices, self._core.term.peek, y._core.term.peek)

    def show(self, a: int, b: int) -> View[T]:
        """The terms `x[a:b]` under their indices: as text, in a notebook, or as LaTeX.

        >>> ZVector(lambda n: n**3).show(-2, 3)
        n | -2 -1 0 1 2
        --+------------
        x | -8 -1 0 1 8
        """
        return vector_view(self._field, integer(a), self[a:b])

    def plot(self, a: int, b: int, ax: Any = None, log: bool = False) -> Any:
        """Plot `x[a:b]` with Matplotlib, on the axes `ax` or in a new figure, and return the axes.

        With `log=True` it shows the sizes of the terms, and marks negative ones and zeros. Terms may lie beyond the
        range of a float. Those that are undefined or not determined leave a gap.

        >>> from matplotlib.figure import Figure
        >>> fib = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})
        >>> fib.plot(0, 2000, ax=Figure().subplots()).get_ylabel()
        'x[n] / $10^{417}$'
        """
        from zseq.lazy.display import plot

        require(log, bool, "log", "True or False")
        return plot(self._core, slice_range(slice(integer(a), integer(b))), ax, log)

    def _repr_html_(self) -> str | None:
        from zseq.lazy.display import html_preview

        return html_preview(self._core) if is_from_data(self) else None

    def _repr_latex_(self) -> str | None:
        from zseq.lazy.display import latex_preview

        return latex_preview(self._core) if is_from_data(self) else None

    def __deepcopy__(self, seen: dict[int, object]) -> Self:
        if self._recipe is None:  # generators cannot be copied, but their terms never change
            return self
        from copy import deepcopy

        function, arguments = deepcopy(self.__reduce__(), seen)
        copy: Self = function(*arguments)
        return copy

    def __repr__(self) -> str:
        known = self._core.term.known()
        shown = sorted(sorted(known, key=abs)[:6])
        terms = [f"x[{brief(n)}] = {brief(known[n])}" for n in shown]
        if len(known) > len(shown):
            terms.append("...")
        parts = [f"ZVector over {self._field!r}", self._core.label, ", ".join(terms)]
        return f"<{'; '.join(filter(None, parts))}>"


def _interleaved(*vectors: ZVector[T]) -> ZVector[T]:
    """Each vector is an argument of its own, so that pickling sees how deep they are."""
    from zseq.lazy import arithmetic

    if not vectors:
        raise InputError("interleave needs at least one vector.")
    for vector in vectors:
        require(vector, ZVector, "Each item to interleave", "a ZVector")
    return built_by(vector_of(arithmetic.interleaving([x._core for x in vectors])), _interleaved, *vectors)


# The interface for the layers above


def core_of(vector: ZVector[T]) -> Core[T]:
    return vector._core


def vector_of(core: Core[T]) -> ZVector[T]:
    vector: ZVector[T] = ZVector.__new__(ZVector)
    vector._field, vector._core = core.field, core
    return vector
