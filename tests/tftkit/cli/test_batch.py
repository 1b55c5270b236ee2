"""Many devices at once, and the notebook's upload and save."""

import json
from dataclasses import replace

import pytest

from tests.tftkit.grading.submissions import table
from tests.tftkit.readers.layouts import DEVICE, clarius_runs
from tftkit import Transistor, extract, figures_of_merit, read_device, save_results, simulate_device, to_kit_csv
from tftkit.readers.grouping import group_files
from tftkit.views.sliders import upload_files


def test_a_row_a_device_and_bad_files_stop_nothing(tftkit, tmp_path):
    for name in ("=a", "wafer/b"):
        for kind, sweeps in (("transfer", DEVICE.transfers), ("output", DEVICE.outputs)):
            (path := tmp_path / f"{name}_{kind}.csv").parent.mkdir(exist_ok=True)
            path.write_text(to_kit_csv(replace(DEVICE, sweeps=tuple(sweeps))))
    (tmp_path / "wafer" / "b_output.csv").write_text("")
    (tmp_path / "junk.csv").write_text("nothing")
    (tmp_path / "c.xlsx").write_bytes(clarius_runs())
    (tmp_path / "README.md").write_text("Not data.")
    for _ in range(2):  # the second run finds its own table in the folder
        said = tftkit("batch", tmp_path, "--out", tmp_path / "table.csv").err
        assert "Fitted 4 of 5" in said
    rows = {row["device"]: row for row in table(tmp_path / "table.csv")}
    verdicts = [row["verdict"] for row in rows.values()]
    assert said.endswith(f": {verdicts.count('sound')} sound, {verdicts.count('doubtful')} doubtful, 1 refused.\n")
    assert list(rows) == ["'=a", "c [Run2]", "c [Run1]", "junk", "wafer/b"]
    assert float(rows["'=a"]["lam"]) == pytest.approx(extract(DEVICE)["lam"], rel=1e-5)
    assert float(rows["c [Run2]"]["k"]) / float(rows["c [Run1]"]["k"]) == pytest.approx(2, rel=0.01)
    assert "no curves" in rows["junk"]["error"]
    assert rows["wafer/b"]["vt"] and not rows["wafer/b"]["lam"] and "empty" in rows["wafer/b"]["warnings"]
    assert "choose another name" in tftkit("batch", tmp_path, "--out", tmp_path / "junk.csv", status=2).err


def test_numbered_devices_are_not_merged(tmp_path):
    for name in (
        "TFT #{} transfer",
        "TFT #{} output-20V",
        "IdVg [chip{}(7) ; 1_2_2024]",
        "IdVd [chip{}(8) ; 1_3_2024]",
    ):
        for number in (1, 2):
            (tmp_path / f"{name.format(number)}.csv").touch()
    groups = {name: len(files) for name, files in group_files(tmp_path).items()}
    assert groups == {"TFT #1": 2, "TFT #2": 2, "chip1": 2, "chip2": 2}


def test_uploads_and_results_never_replace_earlier_ones(tmp_path):
    upload = upload_files(str(tmp_path / "uploads"))
    for number in (1, 2):
        content = memoryview(to_kit_csv(DEVICE).encode())
        sent = {"name": f"../{number}.csv", "type": "", "size": len(content), "content": content, "last_modified": 0}
        upload.button.set_state({"value": [sent]})  # as the browser does
        assert upload.folder == tmp_path / "uploads" / str(number)
        device = read_device(upload.folder)
        result = extract(device)
        folder = save_results(tmp_path / "results", device, result, figures_of_merit(device))
        assert folder.name == str(number)
    saved = json.loads((folder / "parameters.json").read_text())
    assert saved["parameters"]["vt"]["value"] == extract(read_device(folder / "measurements.csv"))["vt"]


def test_verdicts_the_corrected_rs_and_the_spread(tftkit, tmp_path):
    (folder := tmp_path / "wafer").mkdir()
    for name, rs in (("contacts", 2000), ("ideal", 0)):
        device = simulate_device(Transistor(0, 2.4, 2e-6, 0.01, 0.8, rs, rs, swing=0.15))
        (folder / f"{name}.csv").write_text(to_kit_csv(device), encoding="utf-8")
    tftkit("batch", folder, "--method", "implicit", "--out", tmp_path / "table.csv", "--plot", tmp_path / "spread.png")
    contacts, ideal = table(tmp_path / "table.csv")
    assert (contacts["verdict"], ideal["verdict"]) == ("sound", "doubtful")
    assert abs(float(contacts["rs_corrected"]) - 2000) < 3 * float(contacts["rs_corrected_stderr"])
    assert not ideal["mu_sat"] and "--w-um" in ideal["figure_notes"]
    assert (tmp_path / "spread.png").read_bytes().startswith(b"\x89PNG")
    assert "must end in" in tftkit("batch", folder, "--plot", folder / "ideal.csv", status=2).err
