"""Pictures are read back from their SVG: which entry stands where, and what touches what."""

import pickle
import xml.etree.ElementTree as ET
from itertools import combinations
from math import hypot
from typing import NamedTuple

import pytest
import sympy

from zseq import GF, Frieze, InputError, LimitError, Recurrence, Shape, Subspace, Symbolic, ZMatrix, Zmod
from zseq.render.typeset import text_width, typeset

FIB = Recurrence.constant([1, 1])
ESCAPING = FIB.then(Recurrence.constant([1]), at=1).with_rows({1: [], 2: [0, 1]})
RATIOS = Recurrence.constant([1]).then(FIB, at=0).reduced()
RINGS = ("diagonal", "pivot", "empty", "defect")


class Pill(NamedTuple):
    """The points within `radius` of a level segment."""

    x: float
    y: float
    half: float
    radius: float

    def gap(self, other):
        across = max(0, abs(self.x - other.x) - self.half - other.half)
        return hypot(across, self.y - other.y) - self.radius - other.radius


class Read:
    """A picture whose diagonal lies on its line number `level`, counted from the top."""

    def __init__(self, picture, level=0):
        self.root = ET.fromstring(picture.svg)
        first, second = self.parts("index")[:2]
        self.start, self.left = int(first.text.replace("−", "-")), float(first.get("x"))
        self.across = (float(second.get("x")) - self.left) / 2
        self.texts = {(float(e.get("x")), round(float(e.get("y")) - 4.9)): e.text for e in self.parts("entry")}
        lines = sorted({y for _, y in self.texts}) or [0]
        self.level, self.down = lines[level], lines[1] - lines[0] if lines[1:] else 1

    def parts(self, *kinds):
        return [element for element in self.root if element.get("class") in kinds]

    def place(self, x, y):
        total, difference = round((x - self.left) / self.across), round((y - self.level) / self.down)
        return self.start + (total + difference) / 2, self.start + (total - difference) / 2

    def entries(self):
        return {self.place(*at): text.replace("−", "-") for at, text in self.texts.items()}

    def rings(self, *kinds):
        for e in self.parts(*kinds):
            if e.get("r"):
                yield Pill(float(e.get("cx")), float(e.get("cy")), 0, float(e.get("r")))
            else:
                x, y, width, radius = (float(e.get(name)) for name in ("x", "y", "width", "rx"))
                yield Pill(round(x + width / 2), y + radius, width / 2 - radius, radius)

    def corners(self, kind):
        points = [element.get("points").split() for element in self.parts(kind)]
        return [[self.place(*map(float, point.split(","))) for point in line] for line in points]

    def marked(self):
        labels = {float(e.get("x")): int(e.text.replace("−", "-")) for e in self.parts("index")}
        return [labels[ring.x] for ring in self.rings("schedule")]


def holds(read, triples):
    shown = read.entries()
    assert [shown.get((a, b)) for a, b, _ in triples] == [str(value) for _, _, value in triples]


@pytest.mark.parametrize("name", ["fibonacci", "period_two", "escaping_ball"])
def test_the_adjugates_and_solution_matrices_of_the_paper(figures, name):
    data = figures[name]
    C = Recurrence.periodic(data["periodic"]) if "periodic" in data else ESCAPING
    holds(Read(C.draw(-3, 5)), [entry for entry in data["matrix"] if entry[2]])
    holds(Read(C.adjugate().draw(-3, 5)), data["adjugate"])
    holds(Read(C.solution_matrix().draw(-3, 5, balls=False), 6), data["solution_matrix"])
    assert C.solution_matrix().draw(-3, 4).svg == C.draw(-3, 4, solution=True).svg


def test_the_title_page_and_the_frieze(figures):
    title = Read(Recurrence.periodic(figures["title_page"]["periodic"]).draw(-8, 20, pivots=False))
    holds(title, figures["title_page"]["matrix"])
    assert not title.parts(*RINGS, "throw")
    holds(Read(Frieze.from_quiddity(figures["sl2_frieze"]["quiddity"]).draw(-8, 20)), figures["sl2_frieze"]["matrix"])


def test_both_wedges_of_the_splitting_matrix_are_whole(figures):
    wedges = figures["fibonacci"]["splitting_matrix"]
    read = Read(FIB.splitting_matrix().draw(-4, 5), 6)
    holds(read, wedges)
    assert all(b >= a if b < 0 else b <= a for a, b in read.entries())
    lines = str(FIB.splitting_matrix().show(-8, 9, rotated=True)).splitlines()
    assert [line.split("|")[0].strip() for line in (lines[0], lines[2], lines[-1])] == ["b-a", "8", "-8"]
    assert "8" in lines[3].split()[2:] and "34" in lines[-1].split()
    assert "\nb-a & " in FIB.show(0, 2, rotated=True).latex()


def test_the_rank_matrix_has_its_defects_ringed(figures):
    data = figures["rank_matrix"]
    V = Subspace.cut_out([{int(i): c for i, c in equation.items()} for equation in data["equations"]])
    read = Read(V.draw(-3, 5), -1)
    holds(read, data["ranks"])
    assert sorted(list(read.place(ring.x, ring.y)) for ring in read.rings("defect")) == data["defects"]
    assert pickle.loads(pickle.dumps(V.rank_matrix())).draw(-3, 4).svg == V.draw(-3, 4).svg
    assert len(Read(Subspace.kernel(FIB).draw(0, 4)).parts("defect")) == 4  # two of them have an end outside


def awkward_pictures():
    x, y = sympy.symbols("x_1 y")
    yield RATIOS.draw(-2, 14)
    yield RATIOS.draw(0, 6, solution=True, boxes=[(1, 2, 1, 3)], schedule=(2, "LR"))
    yield ESCAPING.draw(-3, 4)
    yield Recurrence.constant([10**40, -123456]).draw(10**20, 10**20 + 3)
    yield Recurrence.constant([x**2 * y, -1 / (y + 1)], field=sympy.QQ.frac_field(x, y)).draw(0, 4)
    yield Recurrence.constant([[1, 0, 1], [0, 1]], field=GF(2, 3)).solution_matrix().draw(-9, -5)
    yield Recurrence.constant([3, 5], field=Zmod(1000)).adjugate().draw(0, 5)
    yield Recurrence.periodic([[1, -1], [-1]]).draw(0, 5)


def test_nothing_overlaps_and_each_text_is_inside_its_ring():
    for picture in awkward_pictures():
        read = Read(picture)
        rings = {(ring.x, ring.y): ring for ring in read.rings(*RINGS)}
        shapes = []
        for (x, y), text in read.texts.items():
            half = text_width(text, 14) / 2
            shape = rings.pop((x, y), None)
            if shape:
                assert hypot(max(0, half - shape.half), 6) + 2 < shape.radius
            shapes.append(shape or Pill(x, y, half, 7))
        assert not rings
        assert all(first.gap(second) > 1 for first, second in combinations(shapes, 2))
        assert all(first.gap(second) > 10 for first, second in combinations(read.rings(*RINGS), 2))
        width, height = float(read.root.get("width")), float(read.root.get("height"))
        assert all(s.half + s.radius <= s.x <= width - s.half - s.radius and s.y + s.radius < height for s in shapes)


def test_a_box_encloses_its_entries():
    read = Read(ESCAPING.solution_matrix().draw(-3, 4, boxes=[(-4, 3, 1, 1), (0, 3, 2, 4)]), 5)
    assert read.corners("box") == [
        [(-4.5, 0.5), (-4.5, 1.5), (3.5, 1.5), (3.5, 0.5)],
        [(-0.5, 1.5), (-0.5, 4.5), (3.5, 4.5), (3.5, 1.5)],
    ]
    assert [line.text for line in read.parts("legend")] == ["[−4, 3] × [1, 1]", "[0, 3] × [2, 4]"]
    read = Read(FIB.adjugate().draw(0, 4, boxes=[(None, None, 2, 2)]))
    [corners] = read.corners("box")
    assert {b for _, b in corners} == {1.5, 2.5} and corners[0][0] < -3 and corners[2][0] > 7


def test_the_path_of_a_schedule_crosses_each_ball_once():
    S = Shape.from_siteswap("36355145")
    for picture in (S.draw(-5, 14, schedule=(3, "rlrrrrl")), S.draw(-5, 14, schedule=(3, iter("RLRRRRL")))):
        read = Read(picture)
        assert read.marked() == [2, 3, 4, 7]
        assert len(read.parts("crossing")) == S.dimension()
    path = [(-0.5, -0.5), (-0.5, 0.5), (-1.5, 0.5), (-1.5, 1.5)]
    assert Read(Subspace.kernel(FIB).draw(-3, 4, schedule=(0, "LR")), -1).corners("path") == [path]
    assert Read(FIB.draw(-3, 4, schedule=(0, "LR"))).corners("path") == [[(b, a) for a, b in path]]
    assert Read(FIB.adjugate().draw(-3, 4, schedule={2, -1})).marked() == [-1, 2]
    assert Read(S.draw(-6, 6, history=2, zigzag=True)).marked() == sorted(S.history(2))


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("x**2*y - 1", "x²y − 1"),
        ("35*x^4/8 - 1/2*x", "35x⁴/8 − 1/2·x"),
        ("x**(-12)*y1*C_4_2", "x⁻¹²y₁C₄,₂"),
        ("x**(1/3)*y", "x^(1/3)·y"),
        ("x**y1*a_b", "x^y1·a_b"),
        ("2*3^n*alpha", "2·3ⁿα"),
        ("sqrt(2)*x*sqrt(y + 1)", "√2·x√(y + 1)"),
        ("(x + 1)**2*(y - 1)/z*t", "(x + 1)²(y − 1)/z·t"),
        ("rate*x*sin(t)", "rate·x·sin(t)"),
    ],
)
def test_formulas_are_typeset(text, printed):
    assert typeset(text) == printed


def test_symbolic_entries_are_typeset_in_pictures_and_html():
    M = ZMatrix(lambda a, b: "-x^2*y", field=Symbolic())
    assert set(Read(M.draw(0, 2)).texts.values()) == {"−x²y"}
    assert "<td>−x²y</td>" in M.show(0, 1)._repr_html_()


@pytest.mark.parametrize(
    ("marks", "message"),
    [
        ({"boxes": (0, 1, 0, 1)}, "list of them"),
        ({"boxes": [(1, 0, 0, 1)]}, "empty"),
        ({"boxes": [(0, 0.5, 0, 1)]}, "end of a box"),
        ({"schedule": "LR"}, "must be a list"),
        ({"schedule": (0, "LR")}, "indices instead"),
        ({"depth": -1}, "at least 0"),
    ],
)
def test_bad_marks(marks, message):
    with pytest.raises(InputError, match=message):
        FIB.adjugate().draw(0, 3, **marks)


def test_bad_steps_and_huge_pictures():
    with pytest.raises(InputError, match="A step is"):
        FIB.draw(0, 3, schedule=(0, "LX"))
    with pytest.raises(InputError, match="only one"):
        FIB.shape.draw(0, 3, history=1, schedule=[0, 1])
    for thing in (FIB, FIB.shape, FIB.splitting_matrix(), Subspace.kernel(FIB)):
        with pytest.raises(LimitError):
            thing.draw(0, 10**30)
        with pytest.raises(LimitError):
            thing.draw(0, 3, boxes=[(0, 1, 0, 10**30)])


def test_a_long_formula_is_cut_between_its_terms():
    M = ZMatrix(lambda a, b: "(x + 1)^12", field=Symbolic(), band=(0, 0))
    [text] = set(Read(M.draw(0, 2, boxes=[(1, 1, 0, 0)], depth=0), 0).texts.values())
    assert text.startswith("x¹² + 12x¹¹ + ") and " + 12x + 1 (" in text
