"""A generated file has a line for each item, and changes only when its content does."""

import json
import os

import numpy as np
import pytest

from tftkit.authoring.generated_files import write_json


def content(expected=1e-9, tolerance=1e-10, hint="Fit a line."):
    numbers = [*(expected * np.arange(100.0)), float("nan"), float("inf")]
    return {"hint": hint, "cases": [{"expected": {"array": numbers}, "tolerance": tolerance}]}


def test_each_item_has_a_line_and_an_array_has_only_one(tmp_path):
    write_json(path := tmp_path / "check.json", content(), {})
    assert len(path.read_text().splitlines()) == 9
    assert json.dumps(json.loads(path.read_text())) == json.dumps(content())


@pytest.mark.parametrize(
    ("changes", "is_rewritten"),
    [
        ({}, False),
        ({"expected": 1.00000001e-9, "tolerance": 1.0001e-10}, False),
        ({"expected": 1.0001e-9}, True),
        ({"tolerance": 1.01e-10}, True),
        ({"tolerance": float("nan")}, True),
        ({"hint": "Fit a curve."}, True),
    ],
)
def test_only_a_real_change_rewrites_the_file(changes, is_rewritten, tmp_path):
    write_json(path := tmp_path / "check.json", content(), {"tolerance": 1e-3})
    os.utime(path, (0, 0))
    write_json(path, content(**changes), {"tolerance": 1e-3})
    assert (path.stat().st_mtime != 0) == is_rewritten
