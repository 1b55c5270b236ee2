"""An explorer as one HTML page."""

import json
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent


def write_page(
    path: str | PathLike[str], title: str, state: dict[str, Any], scenes: dict[str, Any], layers: dict[str, Any]
) -> None:
    """The keys of ``scenes`` are "device|method|compare". A part that several scenes have is stored only once."""
    shared: dict[str, int] = {}

    def share(part: Any) -> int:
        return shared.setdefault(json.dumps(part, separators=(",", ":")), len(shared))

    def panel(whole: dict[str, Any]) -> dict[str, Any]:
        return {**whole, "svg": share(whole["svg"]), "shapes": [share(shape) for shape in whole["shapes"]]}

    scenes = {
        key: {**s, "stops": share(s["stops"]), "panels": list(map(panel, s["panels"]))} for key, s in scenes.items()
    }
    data = json.dumps({"state": state, "scenes": scenes, "layers": layers}, separators=(",", ":"))
    data = f'{data[:-1]},"shared":[{",".join(shared)}]}}'.replace("<", "\\u003c")  # no text can end the script
    css = (HERE / "canvas.css").read_text("utf-8")
    script = "".join((HERE / name).read_text("utf-8") for name in ("canvas.js", "page.js"))
    page = f"""<!doctype html>
<html lang="en" class="tft-page">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Imin explorer: {escape(title)}</title>
<style>{css}</style>
<h1>The current cut-off, Imin</h1>
<p>The fit keeps only the points above Imin. Drag the slider or the dashed line, or use the arrow keys.</p>
<main></main>
<script type="application/json" id="data">{data}</script>
<script type="module">{script}</script>
</html>
"""
    Path(path).write_text(page, encoding="utf-8")
