"""Write generated files so that their diffs are readable, and show only real changes."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

WIDTH = 120
PRECISION = 5e-7  # numbers that agree to this share count as the same


def write_if_changed(path: Path, text: str) -> None:
    if not path.is_file() or path.read_bytes() != text.encode():
        path.write_bytes(text.encode())


def write_json(path: Path, content: Any, precisions: Mapping[str, float]) -> None:
    """Write ``content``, but keep the file's numbers if they differ from it only in their last digits.

    Those digits vary with the processor and the libraries. Rounding does not hide that, because some number always lies
    on the edge between two roundings. ``precisions`` replaces `PRECISION` for everything under the keys that it lists.
    """
    try:
        existing = json.loads(path.read_text("utf-8"))
    except (FileNotFoundError, ValueError):
        existing = None
    if _agree(existing, content, PRECISION, precisions):
        content = existing
    write_if_changed(path, _laid_out(content) + "\n")


def _is_numbers(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, int | float) for item in value)


def _agree(old: Any, new: Any, precision: float, precisions: Mapping[str, float]) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        old, new = [old], [new]
    if _is_numbers(old) and _is_numbers(new) and len(old) == len(new):
        largest = np.max(np.abs(new), where=np.isfinite(new), initial=0)
        return np.allclose(old, new, rtol=precision, atol=1e-12 * largest, equal_nan=True)
    if isinstance(old, dict) and isinstance(new, dict) and list(old) == list(new):
        return all(_agree(old[key], new[key], precisions.get(key, precision), precisions) for key in new)
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return all(_agree(before, now, precision, precisions) for before, now in zip(old, new, strict=True))
    return bool(old == new)


def _laid_out(value: Any, indent: str = "") -> str:
    """JSON with a line for each item. A short item, and an array of numbers, stay on one line."""
    if _is_numbers(value):
        return json.dumps(value, separators=(",", ":"))
    line = json.dumps(value, ensure_ascii=False)
    if len(line) <= WIDTH or not isinstance(value, dict | list):
        return line
    inner = indent + " "
    if isinstance(value, list):
        items = [inner + _laid_out(item, inner) for item in value]
        return "[\n" + ",\n".join(items) + f"\n{indent}]"
    if list(value) == ["array"]:
        return '{"array": ' + _laid_out(value["array"], indent) + "}"
    items = [f"{inner}{json.dumps(key, ensure_ascii=False)}: {_laid_out(item, inner)}" for key, item in value.items()]
    return "{\n" + ",\n".join(items) + f"\n{indent}}}"
