"""`fetch`, against a server on loopback."""

import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from tests.support import measured as shared
from tftkit.cli import main
from tftkit.project import measured
from tftkit.readers.grouping import group_files

SPOILT = "B1_10_5_1_output.dat"


@pytest.fixture
def originals():
    return shared("igzo-stuttgart")


@pytest.fixture
def server(originals, monkeypatch, tmp_path):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            name = Path(self.path).name
            self.server.asked.append(self.path)
            body, fault = (originals / name).read_bytes(), self.server.fault if name == SPOILT else None
            self.send_response(404 if fault == "gone" else 200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write({"cut off": body[:500], "wrong": body[::-1]}.get(fault, body))

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.fault, server.asked = None, []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv(measured.ADDRESS_VARIABLE, f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv(measured.FOLDER_VARIABLE, raising=False)
        (tmp_path / "course" / "notebooks").mkdir(parents=True)
        monkeypatch.chdir(tmp_path / "course")
        yield server
        server.shutdown()


def fetch(folder):
    with pytest.raises(SystemExit) as stop:
        main(["fetch", str(folder)])
    return stop.value.code or 0


@pytest.mark.parametrize("folder", ["measured", "../far/away"])
def test_notebooks_find_what_was_fetched(server, folder, monkeypatch):
    assert measured.measured_devices() == [] and not server.asked
    assert fetch(folder) == 0
    assert {"/LICENSE", f"/Measurements/{SPOILT}"} < set(server.asked)
    assert set(group_files(Path(folder))) == set(measured.DEVICES)
    assert "Biswas" in Path(folder, measured.CREDIT_FILE).read_text()
    assert fetch(folder) == 0 and len(server.asked) == 13
    monkeypatch.chdir("notebooks")
    assert tuple(tft.name for tft in measured.measured_devices()) == measured.DEVICES


def test_a_copied_folder_is_found_unless_another_is_named(server, originals, monkeypatch):
    shutil.copytree(originals, "from a friend")
    monkeypatch.chdir("notebooks")
    assert len(measured.measured_devices()) == 6
    monkeypatch.setenv(measured.FOLDER_VARIABLE, "elsewhere")
    assert measured.measured_devices() == []


@pytest.mark.parametrize(
    ("fault", "words"), [("cut off", "broke off"), ("wrong", "checksum"), ("gone", "404"), ("offline", "online")]
)
def test_a_failed_download_leaves_nothing(server, fault, words, capsys):
    server.fault = fault
    if fault == "offline":
        server.shutdown()
        server.server_close()
    assert fetch("new/measured") == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert [path.name for path in Path().iterdir()] == ["notebooks"]


def test_a_differing_file_is_kept(server, capsys):
    Path(SPOILT).write_text("mine")
    assert fetch(".") == 2
    assert SPOILT in capsys.readouterr().err
    assert Path(SPOILT).read_text() == "mine" and not server.asked
