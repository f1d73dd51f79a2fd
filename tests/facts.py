"""Known results to test against, by topic."""

import json
from pathlib import Path

KNOWN = json.loads((Path(__file__).parent / "data/facts.json").read_text(encoding="utf-8"))
