"""The manual's example of a new format works everywhere, with one module and one line."""

import json
import re
import sys

import pytest

from tests.support import ROOT
from tftkit import read_device, readers, to_kit_csv
from tftkit.readers import formats

from .layouts import DEVICE


@pytest.mark.parametrize(("suffix", "declaration"), [(".prb", ""), (".json", ""), (".zip", 'SUFFIXES = (".zip",)')])
def test_one_module_and_one_line(suffix, declaration, tftkit, tmp_path, monkeypatch):
    manual = (ROOT / "docs" / "contributors" / "recipes.md").read_text("utf-8")
    (tmp_path / "prober.py").write_text(re.search(r"(?s)```python\n(import json.*?)```", manual)[1] + declaration)
    monkeypatch.setattr(readers, "__path__", [*readers.__path__, str(tmp_path)])
    monkeypatch.setattr(formats, "FORMATS", ["prober", *formats.FORMATS])
    sys.modules.pop("tftkit.readers.prober", None)

    (folder := tmp_path / "wafer").mkdir()
    curves = [{"label": s.label, "vgs": [*s.vgs], "vds": [*s.vds], "id": [*s.i_d]} for s in DEVICE.sweeps]
    (folder / f"a{suffix}").write_text(json.dumps({"prober": 1, "curves": curves}))
    assert [[*s.i_d] for s in read_device(folder).sweeps] == [curve["id"] for curve in curves]
    assert to_kit_csv(DEVICE).endswith(tftkit("convert", folder).out.partition("sweep,")[2])
    assert json.loads(tftkit("extract", folder, "--json").out)["parameters"]["vt"]["value"] is not None
    (folder / "b.csv").write_text(to_kit_csv(DEVICE))
    assert "Fitted 2 of 2" in tftkit("batch", folder).err
