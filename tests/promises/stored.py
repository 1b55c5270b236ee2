"""What release 1.0 left behind. make_fixtures.py made it; it is never brought up to date."""

import json
from pathlib import Path

RELEASED = Path(__file__).parent / "released"
STEM = "04_lambda"


def listing(name):
    return json.loads((RELEASED / f"{name}.json").read_text("utf-8"))
