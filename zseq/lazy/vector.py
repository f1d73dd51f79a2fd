"""`ZVector`: a sequence indexed by ℤ."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import count
from typing import Any, NamedTuple, Self, overload

from zseq.errors import InputError, brief, integer, require, user_function
from zseq.fields.base import BaseField, same_field
from zseq.fields.choice import as_field
from zseq.fields.polynomials import evaluate
from zseq.fields.protocols import Field, T
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.lazy.arguments import indexed_values, listed
from zseq.lazy.generators import Generators, Source
from zseq.lazy.infinite import Infinite
from zseq.lazy.memo import Memo, within_limit
from zseq.lazy.outline import NO_OUTLINE, Outline
from zseq.lazy.products import inner_sum
from zseq.lazy.streams import Opener, collect, endless, size, slice_range
from zseq.lazy.support import EVERYWHERE, Span
from zseq.render.views import View, vector_view

#: Arithmetic on at most this many operands streams by combining their streams; on more, through the memo.
_MOST_STREAMS = 32


class ConstantTail(NamedTuple):
    """From `start` on (None: everywhere), the terms agree with a solution on all of ℤ of a constant
    recurrence whose order is at most `order`."""

    start: int | None
    order: int


class Continuation(NamedTuple):
    """A recurrent vector that agrees with another from its own regular start up to `last` (None: for ever)."""

    vector: ZVector[Any]
    last: int | None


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
        self._setup(base, lambda n: base(call(n)) if span.holds(n) else base.zero, support=span, forgetful=False)
        self._built_by(partial(ZVector, field=field, support=support), f)

    def _setup(
        self,
        field: BaseField,
        term: Callable[[int], Any],
        opener: Opener | None = None,
        *,
        support: Span = EVERYWHERE,
        tail: ConstantTail | None = None,
        outline: Outline = NO_OUTLINE,
        continuation: Continuation | None = None,
        label: str = "",
        forgetful: bool = True,
    ) -> None:
        self._field, self._opener, self._support, self._label = field, opener, support, label
        self._memo: Memo[int, T] = Memo(within_limit(term, field.bits), field.bits, forgetful=forgetful)
        self._tail = tail or (None if support.high is None else ConstantTail(support.high + 1, 0))
        self._outline = outline
        #: For terms that are recurrent only up to the end of a range.
        self._continuation = continuation
        self._streams = 1
        #: The nonzero terms, if they were given as a mapping.
        self._entries: dict[int, Any] | None = None

    @staticmethod
    def _new(field: BaseField, term: Callable[[int], Any], opener: Opener | None = None, **facts: Any) -> ZVector[Any]:
        vector: ZVector[Any] = ZVector.__new__(ZVector)
        vector._setup(field, term, opener, **facts)
        return vector

    @staticmethod
    def from_dict(d: Mapping[int, object], *, field: Field[T] = DEFAULT_FIELD) -> ZVector[T]:
        """The sequence with these terms, and zero elsewhere.

        >>> print(*ZVector.from_dict({-1: 5, 1: "1/2"})[-2:3])
        0 5 0 1/2 0
        """
        base = as_field(field)
        terms = {n: term for n, term in indexed_values(base, d, "d").items() if not base.is_zero(term)}
        span = Span(min(terms, default=0), max(terms, default=-1))
        vector = ZVector._new(base, lambda n: terms.get(n, base.zero), support=span)
        vector._entries = terms
        return vector._built_by(partial(ZVector.from_dict, field=field), terms)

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
        vector = ZVector._new(base, lambda n: terms[n % len(terms)], tail=ConstantTail(None, len(terms)))
        return vector._built_by(partial(ZVector.periodic, field=field), terms)

    @staticmethod
    def polynomial(coefficients: Iterable[object], *, field: Field[T] = DEFAULT_FIELD) -> ZVector[T]:
        """The sequence `c0 + c1·n + c2·n² + …`. As a right-hand side it can be jumped over, unlike a function.

        >>> print(*ZVector.polynomial([1, 0, 1])[-2:3])
        5 2 1 2 5
        """
        base = as_field(field)
        terms = [base(c) for c in listed(coefficients, "coefficients")]
        vector = ZVector._new(base, lambda n: evaluate(base, terms, base(n)), tail=ConstantTail(None, len(terms)))
        return vector._built_by(partial(ZVector.polynomial, field=field), terms)

    @staticmethod
    def unit(i: int, *, field: Field[T] = DEFAULT_FIELD) -> ZVector[T]:
        """The sequence that is 1 at `i` and zero elsewhere.

        >>> print(*ZVector.unit(-1)[-2:1])
        0 1 0
        """
        return ZVector.from_dict({integer(i): 1}, field=field)

    @staticmethod
    def from_generators(
        forward: Source, backward: Source, origin: int = 0, *, field: Field[T] = DEFAULT_FIELD
    ) -> ZVector[T]:
        """`forward` yields `x[origin], x[origin+1], …`, and `backward` yields `x[origin-1], x[origin-2], …`.

        Each term is pulled once and kept for good, so memory grows with the furthest index read.

        >>> from itertools import count, repeat
        >>> print(*ZVector.from_generators(count(1), repeat(0))[-2:3])
        0 0 1 2 3
        """
        base, pull = as_field(field), Generators(forward, backward, integer(origin, "origin"))
        return ZVector._new(base, lambda n: base(pull(n)))

    @overload
    def __getitem__(self, key: int) -> T: ...
    @overload
    def __getitem__(self, key: slice) -> list[T]: ...
    def __getitem__(self, key: int | slice) -> T | list[T]:
        if not isinstance(key, slice):
            return self._memo(key if type(key) is int else integer(key))
        indices = slice_range(key)
        if self._opener and indices and abs(indices.step) == 1:
            return collect(self._field, self._opener(indices.start, indices.step), size(indices))
        return collect(self._field, map(self._memo, indices), size(indices))

    def _open(self, n: int, step: int) -> Iterator[T]:
        return self._opener(n, step) if self._opener else map(self._memo.peek, count(n, step))

    def forward(self, n: int = 0) -> Iterator[T]:
        """The endless stream `x[n], x[n+1], …`. It does not keep the terms that it has passed.

        >>> from itertools import islice
        >>> print(*islice(ZVector(abs).forward(-2), 5))
        2 1 0 1 2
        """
        return endless(self._field, self._open, integer(n), 1)

    def backward(self, n: int = 0) -> Iterator[T]:
        """The endless stream `x[n], x[n-1], …`. It does not keep the terms that it has passed.

        >>> from itertools import islice
        >>> print(*islice(ZVector(lambda n: n).backward(1), 4))
        1 0 -1 -2
        """
        return endless(self._field, self._open, integer(n), -1)

    def _derived(self, term: Callable[[int], Any], opener: Opener, streams: int, **facts: Any) -> ZVector[T]:
        streams += self._streams
        vector = ZVector._new(self._field, term, opener if streams <= _MOST_STREAMS else None, **facts)
        vector._streams = min(streams, _MOST_STREAMS)
        return vector

    def _regular(self) -> Continuation | None:
        return Continuation(self, None) if self._tail else self._continuation

    def _termwise(self, other: ZVector[T], operation: Callable[[Any, Any], Any]) -> ZVector[T]:
        field = same_field(self._field, other._field)
        product = operation is operator.mul
        combine = field.multiply if product else lambda a, b: field.normal(operation(a, b))
        tail = continuation = None
        if self._tail and other._tail:
            (a, first), (b, second) = self._tail, other._tail
            tail = ConstantTail(Span(a).meet(Span(b)).low, first * second if product else first + second)
        elif (own := self._regular()) and (others := other._regular()):
            last = Span(None, own.last).meet(Span(None, others.last)).high
            continuation = Continuation(own.vector._termwise(others.vector, operation), last)
        return self._derived(
            lambda n: combine(self._memo(n), other._memo(n)),
            lambda n, step: map(combine, self._open(n, step), other._open(n, step)),
            other._streams,
            support=(Span.meet if product else Span.join)(self._support, other._support),
            tail=tail,
            outline=self._outline.meet(other._outline),
            continuation=continuation,
        )._built_by(operation, self, other)

    def __add__(self, other: ZVector[T]) -> ZVector[T]:
        return self._termwise(other, operator.add) if isinstance(other, ZVector) else NotImplemented

    def __sub__(self, other: ZVector[T]) -> ZVector[T]:
        return self._termwise(other, operator.sub) if isinstance(other, ZVector) else NotImplemented

    def __mul__(self, other: object) -> ZVector[T]:
        if isinstance(other, ZVector):
            return self._termwise(other, operator.mul)
        scalar = self._field(other)
        scale, continuation = partial(self._field.multiply, scalar), self._continuation
        return self._derived(
            lambda n: scale(self._memo(n)),
            lambda n, step: map(scale, self._open(n, step)),
            1,
            support=self._support,
            tail=self._tail,
            outline=self._outline,
            continuation=continuation and Continuation(continuation.vector * scalar, continuation.last),
        )._built_by(operator.mul, self, scalar)

    __rmul__ = __mul__

    def __neg__(self) -> ZVector[T]:
        return self * -1

    def shift(self, k: int) -> ZVector[T]:
        """The sequence `n ↦ x[n + k]`.

        >>> print(*ZVector(lambda n: n).shift(10)[0:3])
        10 11 12
        """
        k, tail = integer(k, "A shift"), self._tail
        if tail and tail.start is not None:
            tail = ConstantTail(tail.start - k, tail.order)
        continuation = self._continuation
        if continuation and continuation.last is not None:
            continuation = Continuation(continuation.vector.shift(k), continuation.last - k)
        return self._derived(
            lambda n: self._memo(n + k),
            lambda n, step: self._open(n + k, step),
            1,
            support=self._support.plus(Span(-k, -k)),
            tail=tail,
            outline=self._outline.shift(k),
            continuation=continuation,
        )._built_by(ZVector.shift, self, k)

    def reversal(self) -> ZVector[T]:
        """The sequence `n ↦ x[-n]`.

        >>> print(*ZVector(lambda n: n).reversal()[0:3])
        0 -1 -2
        """
        return self._derived(
            lambda n: self._memo(-n),
            lambda n, step: self._open(-n, -step),
            1,
            support=self._support.negated(),
            tail=self._tail if self._tail and self._tail.start is None else None,
            outline=self._outline.reversal(),
        )._built_by(ZVector.reversal, self)

    def dot(self, y: ZVector[T]) -> T:
        """`Σ x[n]·y[n]`, which the supports must make a finite sum.

        >>> print(ZVector(lambda n: n).dot(ZVector.from_dict({2: 1, 5: 10})))
        52
        """
        require(y, ZVector, "The argument of dot", "a ZVector")
        field, span = same_field(self._field, y._field), self._support.meet(y._support)
        indices = (y if self._entries is None else self)._nonzero_within(span)
        total: T = inner_sum(field, indices, self._memo.peek, y._memo.peek)
        return total

    def _nonzero_within(self, span: Span) -> Iterable[int]:
        """Indices that cover the nonzero terms within a span."""
        low, high = span
        if self._entries is not None and (low is None or high is None or len(self._entries) < high - low):
            return filter(span.holds, self._entries)
        return span.indices()

    def show(self, a: int, b: int) -> View[T]:
        """The terms `x[a:b]` under their indices: as text, in a notebook, or as LaTeX.

        >>> ZVector(lambda n: n**3).show(-2, 3)
        n | -2 -1 0 1 2
        --+------------
        x | -8 -1 0 1 8
        """
        return vector_view(self._field, integer(a), self[a:b])

    def __deepcopy__(self, seen: dict[int, Any]) -> Self:
        if self._recipe is None:  # generators cannot be copied, but their terms never change
            return self
        from copy import deepcopy

        function, arguments = deepcopy(self.__reduce__(), seen)
        copy: Self = function(*arguments)
        return copy

    def __repr__(self) -> str:
        known = self._memo.known()
        shown = sorted(sorted(known, key=abs)[:6])
        terms = [f"x[{brief(n)}] = {brief(known[n])}" for n in shown] + ["..."] * (len(known) > len(shown))
        parts = [f"ZVector over {self._field!r}", self._label, ", ".join(terms)]
        return f"<{'; '.join(filter(None, parts))}>"
