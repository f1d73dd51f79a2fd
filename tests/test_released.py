"""The two promises: programs written against the release keep working, and stored equations keep their meaning."""

import json

import pytest
import released

import zseq

RELEASED = json.loads((released.DATA / "released.json").read_text(encoding="utf-8"))
#: A member of a static type only. It promised a result that FLINT gets wrong, and the terms themselves still have it.
del RELEASED["interface"]["Residue.is_zero"]
#: These bounds now follow the number of terms unless they are given. Every released call is still taken.
RELEASED["interface"]["guess"] = [p.replace("=12", "=None") for p in RELEASED["interface"]["guess"]]


def accepts_every_old_call(old, new):
    """Parameters may be added if they are optional and move no positional one. Nothing else may change."""
    if isinstance(old, str) or isinstance(new, str):
        return old == new
    positional = [p for p in old if p.startswith(("POSITIONAL", "VAR_POSITIONAL"))]
    added = [p for p in new if p not in old]
    return (
        new[: len(positional)] == positional
        and set(old) <= set(new)
        and all("=" in p or p.startswith("VAR_") for p in added)
    )


def broken_names():
    now = released.interface()
    return [name for name, old in RELEASED["interface"].items() if not accepts_every_old_call(old, now.get(name, ""))]


def test_every_released_name_takes_the_released_calls():
    assert broken_names() == []


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a, b=1, d=0, *, e=0, c=2: 0, True),
        (lambda x, b=1, *, c=2: 0, False),
        (lambda a, b=5, *, c=2: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, /, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_only_new_optional_parameters_pass_the_check(new, accepted):
    old = released.parameters(lambda a, b=1, *, c=2: 0)
    assert accepts_every_old_call(old, released.parameters(new)) is accepted


def test_the_check_names_a_lost_operator_and_a_changed_method(monkeypatch):
    monkeypatch.delattr(zseq.ZVector, "__neg__")
    monkeypatch.setattr(zseq.Subspace, "rank", lambda self, low, high: 0)
    assert broken_names() == ["Subspace.rank", "ZVector.__neg__"]


def test_residues_keep_the_method_that_their_static_type_dropped():
    assert zseq.GF(7)(3).is_zero() is False


def test_errors_are_caught_by_the_released_bases():
    now = released.bases()
    for name, bases in RELEASED["bases"].items():
        assert set(bases) <= set(now[name]), name


@pytest.mark.parametrize("line", RELEASED["texts"])
def test_a_text_keeps_its_stored_form_its_terms_and_their_types(line):
    field, text = line.split(" | ")
    expected = RELEASED["texts"][line]
    assert released.reading(field, text) == expected
    if "stored" in expected:
        assert released.reading(field, expected["stored"]) == expected
