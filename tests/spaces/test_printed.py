"""Friezes from text and from recurrences, as values, and as they are shown."""

import pickle

import pytest

from zseq import GF, Frieze, InputError, Recurrence, Symbolic

HEPTAGON = Frieze.from_quiddity([1, 2, 3, 1, 3, 1, 4])


def printed(F, width, depths=None):
    """A rectangular window, whose row under the 1s begins at `[0, -1]`."""
    return "\n".join(
        "   " * (1 - j % 2) + "".join(f"{F[a, a - j]!s:>6}" for a in range(j // 2, j // 2 + width))
        for j in depths or range(len(F.rows))
    )


def flush_left(text):
    return "\n".join(" ".join(line.split()) for line in text.splitlines())


TEXT = printed(HEPTAGON, 10)


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        flush_left(TEXT),
        flush_left(TEXT).replace(" ", ", "),
        "\ufeff" + TEXT.replace("\n", "\r\n\r\n"),
        TEXT.replace("   ", "\t"),
        "\n".join(f"... {line} ⋯" for line in TEXT.splitlines()),
        "\n".join(rf"\cdots & {line.replace(' ', ' && ')} \\" for line in flush_left(TEXT).splitlines()),
        printed(HEPTAGON, 9, range(-2, 8)),
        printed(HEPTAGON, 7, range(1, 5)),
        printed(HEPTAGON, 4),
    ],
    ids=range(10),
)
def test_a_frieze_is_read_however_it_is_typed(text):
    F = Frieze.from_text(text)
    assert F == HEPTAGON and F.rows == HEPTAGON.rows


def test_what_is_shown_reads_back():
    K, z = Symbolic(), GF(3, 2).generators["z"]
    friezes = [
        HEPTAGON,
        HEPTAGON.dual(),
        Frieze.from_quiddity([1, 1, 1]),
        Frieze.from_quiddity([-1, -2, -1, -2]),
        Frieze([[1], [1], [1]]),
        Frieze.from_quiddity(["x", "(y+1)/x", "(x+1)/y", "y", "(x+y+1)/(x*y)"], field=K),
        Frieze.from_quiddity([z + 1, 2 / (z + 1)] * 2, field=GF(3, 2)),
    ]
    for F in friezes:
        field = F.recurrence().field
        for text in (str(F), str(F).replace("-", "−"), str(F.show()), str(F.show(-3, F.period - 3))):
            assert Frieze.from_text(text, field=field) == F
        assert Frieze.from_recurrence(F.recurrence()) == F == F.dual().dual() == pickle.loads(pickle.dumps(F))
        assert hash(F) == hash(F.dual().dual())


def test_larger_diamonds_need_no_indentation():
    F = HEPTAGON.dual()
    assert Frieze.from_text(flush_left(printed(F, 9)), k=5) == F
    G = Frieze([[1], [2], [2], [1]])
    assert Frieze.from_text(flush_left(printed(G, 4))).k == G.k == 3


@pytest.mark.parametrize("shape", [str, flush_left])
@pytest.mark.parametrize(("line", "entry"), [(1, 4), (2, 3), (3, 5), (4, 8), (5, 2), (6, 10)])
def test_a_wrong_entry_is_named(shape, line, entry):
    lines = TEXT.splitlines()
    end = 3 * (line % 2) + 6 * entry
    right = lines[line - 1][end - 6 : end].strip()
    lines[line - 1] = lines[line - 1][: end - 6] + "    77" + lines[line - 1][end:]
    with pytest.raises(
        InputError, match=f"frieze: line {line}, entry {entry} is 77, (where.* need|in a.*) {right}s?.$"
    ):
        Frieze.from_text(shape("\n".join(lines)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"1 1", "must be a str"),
        ("\n 1 1 1\n", "holds no frieze"),
        ("1 1 1\n1 2 ... 2", "Line 2, entry 3"),
        (printed(HEPTAGON, 2), "more columns"),
        ("5 7 9 4 6\n 8 3 5 9 7\n4 4 6 8 2", "left corner"),
        ("---+---\n1 2", "no row of indices"),
    ],
    ids=range(6),
)
def test_other_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Frieze.from_text(text)


def test_a_wrong_entry_is_named_though_it_spoils_most_diamonds():
    text = printed(HEPTAGON.dual(), 9).replace("4", "9", 1)
    with pytest.raises(InputError, match=r"SL\(5\) frieze: line 2, entry . is 9, where the diamonds need 4"):
        Frieze.from_text(text)


def test_friezes_are_values():
    F = Frieze.from_quiddity([1, 2, 2, 1, 3])
    assert len({F, Frieze([row * 2 for row in F.rows]), Frieze.from_text("1 2 2 1 3\n 1 3 1 2 2")}) == 1
    others = [Frieze.from_quiddity([2, 2, 1, 3, 1]), Frieze(F.rows, field=GF(7)), Frieze(F.rows, 7), F.recurrence()]
    assert F not in others and Frieze.from_text(str(Frieze(F.rows, 7))).k == 7


def test_a_large_k_is_found_from_a_short_period():
    F = Frieze.from_quiddity([9, 1, *[2] * 7] * 2).dual()
    assert F.recurrence().period == 9 and F.k == 16 and Frieze.from_recurrence(F.recurrence().reduced()) == F


def test_entries_in_a_sympy_domain():
    sympy = pytest.importorskip("sympy")
    t = sympy.Symbol("t")
    K = sympy.QQ.frac_field(t)
    assert Frieze.from_text("t 2/t t 2/t", field=K) == Frieze.from_quiddity([t, 2 / t] * 2, field=K)


def test_only_a_frieze_is_made_from_a_recurrence():
    with pytest.raises(InputError, match="not known to repeat"):
        Frieze.from_recurrence(Recurrence(lambda n: [-1]))
    with pytest.raises(InputError, match=r"entry \[0, -2\] is -1"):
        Frieze.from_recurrence(Recurrence.constant([1, 1]))
    with pytest.raises(InputError, match="diamond"):
        Frieze.from_recurrence(Recurrence.constant([-3, -1]))


def test_a_notebook_shows_the_rows():
    html = Frieze.from_quiddity([1, 2, 1, 2])._repr_html_()
    assert html.count("<tr>") == 3 and html.count(">2</td>") == 2 and html.count(">1</td>") == 10
    assert "the first 40 entries" in Frieze([[1], [1]], 50)._repr_html_()
