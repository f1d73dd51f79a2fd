import xml.etree.ElementTree as ET

import pytest
import sympy

from zseq import Frieze, InputError, Recurrence, Shape

ESCAPING = Recurrence.constant([1, 1]).then(Recurrence.constant([1]), at=1).with_rows({1: [], 2: [0, 1]})


def parts(picture, kind):
    return [element for element in ET.fromstring(picture._repr_svg_()) if element.get("class") == kind]


def texts_in(picture, kind):
    """The entry inside each circle of a kind, and the circle's colour."""
    entries = {(e.get("x"), round(float(e.get("y")) - 4.9)): e.text for e in parts(picture, "entry")}
    return [(entries[c.get("cx"), round(float(c.get("cy")))], c.get("stroke")) for c in parts(picture, kind)]


def test_a_pattern_has_one_colour_for_each_ball():
    S = Shape.from_siteswap("5520")
    picture = S.draw(0, 12, history=5)
    beats = [a for a in range(12) if S(a) != a]
    colours = dict(zip(beats, (dot.get("fill") for dot in parts(picture, "beat")), strict=True))
    assert sorted(map(sorted, S.balls(0, 11))) == sorted(
        [a for a in beats if colours[a] == c] for c in set(colours.values())
    )
    assert len(parts(picture, "empty")) == 3
    places = {label.get("x"): int(label.text) for label in parts(picture, "index")}
    assert sorted(places[ring.get("cx")] for ring in parts(picture, "history")) == sorted(S.history(5))
    assert len({arc.get("stroke") for arc in parts(Shape.from_siteswap("k").draw(0, 30), "throw")}) == 20
    assert len(parts(Shape(lambda a: a - 3).draw(0, 5), "throw")) == 8


def test_a_ball_that_leaves_is_an_arrow():
    for picture in (ESCAPING.shape.draw(-4, 5), ESCAPING.draw(-4, 5), ESCAPING.draw(-4, 5, solution=True)):
        assert (len(parts(picture, "escape")), len(parts(picture, "empty"))) == (1, 1)
        assert parts(picture, "background")[0].get("fill").startswith("#")


def test_the_title_page_has_its_pivots_circled_in_four_colours(figures):
    C = Recurrence.periodic(figures["title_page"]["periodic"])
    picture = C.draw(0, 16)
    diagonal = [colour for _, colour in texts_in(picture, "diagonal")]
    assert sorted([a for a in range(16) if diagonal[a] == c] for c in set(diagonal)) == C.shape.balls(0, 15)
    assert len(set(diagonal)) == 4
    shown = [a for a in range(20) if 0 <= a + C.shape(a) <= 30]
    expected = [(str(C[a, C.shape(a)]).replace("-", "−"), diagonal[a if a < 16 else C.shape(a)]) for a in shown]
    assert sorted(texts_in(picture, "pivot")) == sorted(expected)


def test_the_solution_matrix_is_circled_above_the_diagonal():
    picture = Recurrence.constant([1, 2]).draw(0, 6, solution=True, depth=3)
    assert {text for text, _ in texts_in(picture, "pivot")} == {"1/2"}
    level = float(parts(picture, "diagonal")[0].get("cy"))
    assert all(float(circle.get("cy")) < level for circle in parts(picture, "pivot"))


@pytest.mark.parametrize("C", [Recurrence.periodic([[1, 1], [1]]), Recurrence(lambda n: [1] * (2 - n % 2))])
def test_colliding_rows_have_pivots_but_no_balls(C):
    picture = C.draw(0, 4)
    assert (len(parts(picture, "pivot")), parts(picture, "throw")) == (4, [])


def test_a_frieze(tmp_path):
    picture = Frieze.from_quiddity([1, 2, 2, 1, 3]).draw(0, 5)
    lines = {}
    for entry in parts(picture, "entry"):
        lines.setdefault(entry.get("y"), []).append(entry.text)
    assert list(map("".join, lines.values())) == ["11111", "2213", "13122", "1111"]
    picture.save(tmp_path / "frieze.svg")
    assert (tmp_path / "frieze.svg").read_text(encoding="utf-8") == picture.svg
    with pytest.raises(InputError, match="SVG"):
        picture.save(tmp_path / "frieze.png")


def test_entries_are_escaped_and_abbreviated():
    hostile = sympy.Symbol("<script>&\x00")
    picture = Recurrence.constant([-hostile], field=sympy.QQ.frac_field(hostile)).draw(0, 2)
    assert "<script>&\ufffd" in [entry.text for entry in parts(picture, "entry")]
    assert "abbreviated" in Recurrence.constant([10**99]).draw(0, 2).svg


def test_bad_ranges():
    for call in (
        lambda: ESCAPING.draw(3, 3),
        lambda: ESCAPING.shape.draw(3, 3),
        lambda: ESCAPING.draw(0, 3, solution=True, depth=-1),
    ):
        with pytest.raises(InputError):
            call()
