from itertools import combinations, islice, product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import bijective_models, models

from zseq import InputError, LimitError, Recurrence, Shape, UndecidableError, limits

shapes = st.one_of(models(), bijective_models()).map(lambda model: model.build().reduced().shape)


@given(shapes, st.integers(-10, 30))
def test_histories_preimages_and_landings_follow_their_definitions(S, b):
    landed = {S(c): c for c in range(-40, 60)}
    assert list(S.history(b)) == [a for a in range(b, -30, -1) if landed.get(a, 99) > b]
    assert len(S.history(b)) == S.dimension()
    assert S.preimage(b) == landed.get(b)
    assert S.landing(b) == [c for c in range(b, 50) if S(c) < b] == S.schedule(b, "R" * 15)
    assert sorted(S.history(b)) == S.schedule(b, "L" * 60)


@given(shapes, st.integers(-8, 3), st.integers(0, 12))
def test_balls_partition_the_beats_that_are_not_empty(S, a, size):
    balls = S.balls(a, a + size)
    assert sorted(i for ball in balls for i in ball) == [i for i in range(a, a + size + 1) if S(i) != i]
    assert all(S(ball[0]) < a and list(map(S, ball[1:])) == ball[:-1] for ball in balls)
    boxed = S.balls_in_box(a, a + size, a, a + size)
    assert [[i for i, j in ball if i == j] for ball in boxed] == balls


@given(shapes, st.integers(-4, 2))
def test_is_schedule_accepts_exactly_the_sets_that_some_path_gives(S, a):
    paths = ["".join(steps) for steps in product("LR", repeat=5)]
    reachable = {tuple(S.schedule(a + path.count("L"), path)) for path in paths}
    for size in range(7):
        for J in combinations(range(a, a + 6), size):
            assert S.is_schedule(J, a, a + 5) == (J in reachable)
    assert not S.is_schedule([a - 1], a, a + 5)


@pytest.mark.parametrize("text", ["441", "531", "3", "0", "5520", "b97531", "{40}0"])
def test_siteswaps_go_both_ways(text):
    S = Shape.from_siteswap(text)
    assert S.siteswap() == S.reversal().reversal().siteswap() == text
    assert text in repr(S)
    assert Shape.from_siteswap([S.preimage(a) - a for a in range(12)]).siteswap() == text


def test_the_reversal_of_a_spliced_shape():
    S = Recurrence.constant([1, 1]).with_rows({0: [1], 1: [1, 1, 1], 50: [1], 51: [0, 0, 1]}).shape
    assert all(S.reversal()(a) == -S.preimage(-a) for a in range(-60, 10))
    assert S.reversal().dimension() == 2
    with pytest.raises(InputError, match="breaks at row 0"):
        S.siteswap()
    assert Recurrence.constant([1, 1]).with_rows({0: [5, 5]}).shape.siteswap() == "2"


def test_shapes_of_rules():
    S = Shape(lambda a: a - 3, dimension=3)
    assert (S.preimage(0), S.landing(0), S.reversal()(7), len(S.history(0))) == (3, [0, 1, 2], 4, 3)
    infinite = Shape(lambda a: 2 * a if a < 0 else a)
    assert list(islice(infinite.history(0), 3)) == [-1, -3, -5]
    assert "x" not in infinite.history(0)
    with pytest.raises(LimitError, match="lands"), limits(max_search=50):
        infinite.preimage(-1)
    for question in (infinite.dimension, infinite.siteswap, lambda: infinite.landing(0)):
        with pytest.raises(UndecidableError):
            question()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Shape.from_siteswap("432"), "throws 0 and 1"),
        (lambda: Shape.from_siteswap("(4,4)"), "not a siteswap"),
        (lambda: Shape.from_siteswap([3, -1]), "negative"),
        (lambda: Shape.from_siteswap("3").schedule(0, "LX"), "'X'"),
        (lambda: Shape(lambda a: a + 1)(0), r"S\(0\) = 1"),
        (lambda: Recurrence(lambda n: [1]).then(Recurrence.periodic([[1, 1], [1]]), 0).shape.history(99), "reduced"),
        (lambda: Recurrence.periodic([[1, 1], [1]]).shape.history(0), "reduced"),
        (lambda: Recurrence.constant([1]).with_rows({9: []}).shape.balls(0, 1), "rows such as 9 and 10"),
    ],
)
def test_bad_patterns_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
