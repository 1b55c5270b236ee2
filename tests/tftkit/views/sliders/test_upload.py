"""An upload outlives the cell that took it."""

import pytest

import helpers
from tftkit import load_course
from tftkit.views.sliders import upload_files


def test_run_all_keeps_the_newest_upload_and_titles_it_by_its_files(tmp_path, capsys):
    curve = load_course()[0].transfer
    table = "VGS,VDS,ID\n" + "".join(f"{v},{curve.bias},{i}\n" for v, i in zip(curve.vgs, curve.i_d, strict=True))
    for number in ("9", "10", "11", "notes"):
        (tmp_path / number).mkdir()
    for number in ("9", "10", "notes"):
        (tmp_path / number / "transfer.csv").write_text(table)
    upload = upload_files(str(tmp_path))
    assert upload.folder == tmp_path / "10" and "still in" in upload.status.value
    device = upload.device(width=1e-5)
    assert (device.name, device.width) == ("transfer", 1e-5)
    assert f"Using your upload in {tmp_path / '10'}: transfer.csv" in capsys.readouterr().out


def test_before_any_upload(tmp_path):
    upload = upload_files(str(tmp_path / "uploads"))
    assert upload.folder is None
    with pytest.raises(helpers.KitError, match="no upload"):
        upload.device()
