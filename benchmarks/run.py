"""Times zseq against its peers: `python benchmarks/run.py [word …]` runs the rows that mention a word."""

from __future__ import annotations

import platform
import sys
from importlib.metadata import version

import closed_forms
import growth
import growth_of_rows
import guessing
import modular
import rational_rows
import ratios
import reading
import residue_streams
import right_sides
from timing import AbsentPeerError


def main(words: list[str]) -> None:
    def chosen(*names: str) -> bool:
        return not words or any(word.lower() in name.lower() for word in words for name in names)

    packages = ", ".join(f"{name} {version(name)}" for name in ("gmpy2", "python-flint"))
    print(f"Python {platform.python_version()} on {platform.machine()}; {packages}\n")
    print("| Work | Peer | zseq | Peer's time | Ratio | Target |\n|---|---|---|---|---|---|")
    for race in [
        *ratios.RACES,
        *guessing.RACES,
        *modular.RACES,
        *residue_streams.RACES,
        *rational_rows.RACES,
        *closed_forms.RACES,
    ]:
        if chosen(race.work, race.peer):
            try:
                ours, theirs = race.run()
            except AbsentPeerError as notice:
                print(f"| {race.work} | {race.peer} | skipped: {notice} | | | |")
                continue
            verdict = "" if ours <= race.target * theirs else ", **missed**"
            times = f"{ours * 1000:.1f} ms | {theirs * 1000:.1f} ms"
            print(f"| {race.work} | {race.peer} | {times} | {ours / theirs:.3g} | ≤ {race.target}{verdict} |")
    print("\n| Growth | Usual size | Ten times that | Factor | Expected |\n|---|---|---|---|---|")
    for name, measure, expected in [*growth.TIMES, *growth_of_rows.TIMES, *right_sides.TIMES, *reading.TIMES]:
        if chosen(name, "growth"):
            small, large = measure(1), measure(10)
            print(f"| {name} | {small * 1000:.1f} ms | {large * 1000:.1f} ms | {large / small:.1f} | {expected} |")
    print("\n| Stream over GF(10^9+7) | Terms | Peak memory added |\n|---|---|---|")
    for kind, direction, count in growth.STREAMS:
        if chosen(kind, "memory"):
            print(f"| {kind}, {direction} | {count:,} | {growth.added_megabytes(kind, direction, count):.1f} MB |")


if __name__ == "__main__":
    main(sys.argv[1:])
