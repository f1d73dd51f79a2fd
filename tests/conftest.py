import gc
import json
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from zseq.fast import thresholds

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), derandomize=False, max_examples=600)
settings.load_profile("seeded")

# Hypothesis mixes the literals of every imported module into its draws. A seeded test would then change with each edit
# of zseq, and with the tests that its worker ran before it. No setting turns that off.
if hasattr(providers, "_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants

ROOT = Path(__file__).parent.parent


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Collecting tests builds many objects that last, which the garbage collector need not visit again and again."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()


def pytest_sessionfinish(session):
    """A worker saves its coverage now, because xdist kills one that is slow to exit, and its data would be lost."""
    coverage = sys.modules.get("coverage")
    if hasattr(session.config, "workerinput") and coverage and (measuring := coverage.Coverage.current()):
        measuring.stop()
        measuring.save()


@pytest.fixture(scope="session")
def figures():
    """The numbers in the figures of Greg Muller's "Linear recurrences indexed by ℤ"."""
    return json.loads((ROOT / "tests/data/paper-figures.json").read_text(encoding="utf-8"))


def _records(name):
    path = ROOT.parent / "shared/data" / name
    if not path.exists():
        pytest.skip(f"the OEIS records are not part of the project, and ../shared/data/{name} is absent")
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


@pytest.fixture(scope="session")
def oeis():
    return _records("oeis.jsonl")


@pytest.fixture(scope="session")
def oeis_wild():
    return _records("oeis-wild.jsonl")


@pytest.fixture(scope="module")
def eager_fast_paths():
    """Lower every threshold, so that small cases take the fast paths."""
    lowered = {
        "JUMP": 1,
        "JUMP_PER_LAG": 0,
        "GENERIC_JUMP": 0,
        "LONG_STATE": 2,
        "SAMPLING": 0,
        "WARM_UP": 2,
        "FIRST_BLOCK": 2,
        "LAST_BLOCK": 8,
        "FIRST_INVERSES": 2,
        "CHUNK": 8,
        "LEAF": 2,
        "SETUP": 0,
        "CONTENT": 2,
        "FRACTION_FREE": 2,
    }
    lowered |= {"HALVING_ORDER": 2, "INTERPOLATION_BITS": 1}
    with pytest.MonkeyPatch.context() as patch:
        for name, value in lowered.items():
            patch.setattr(thresholds, name, value)
        yield
