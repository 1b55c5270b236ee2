"""Six measured IGZO transistors: download them when asked to, and find them again from a notebook."""

import hashlib
import os
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from helpers.errors import KitError
from tftkit.analysis.curves.selection import Selection, select
from tftkit.readers import read_device

FOLDER_VARIABLE = "TFTKIT_MEASURED"
ADDRESS_VARIABLE = "TFTKIT_MEASURED_URL"
COMMIT = "9329dbe13b8da317388c7e92a856eda494327d83"
ADDRESS = f"https://raw.githubusercontent.com/ArpanBiswas99/PyTFT/{COMMIT}"
DEVICES = ("A1_10_5_1", "A1_10_10_2", "A1_10_20_1", "B1_10_5_1", "B1_10_10_2", "B1_10_20_1")
SHA256 = {
    "A1_10_5_1_input.dat": "dafa2b7584a6c1fa2529f4dc8c6462b4e120127d98a1118f50bbdb6b4b11bb84",
    "A1_10_5_1_output.dat": "f06cd23bfdbbad784a2be051c281a59bbf90d43e8646ea36a11c3a4225c4feec",
    "A1_10_10_2_input.dat": "a7ca433b21750d9f61267bac5d8e8e28a584da63d2715a1992efac0abea9ec82",
    "A1_10_10_2_output.dat": "65f89a352e71a0c2cd59d51879da312335df3c8e91a206c2c48ccd6e264f90a6",
    "A1_10_20_1_input.dat": "834b76004a64d30c7edb4cf425ecb3667b90e98242856fdb099ad741939bdaa9",
    "A1_10_20_1_output.dat": "a5cf94f33bf79868c2d1c992c30e3b8513c91d6435d50b3280028700f4c2e715",
    "B1_10_5_1_input.dat": "abe69d1eb9dd533e36570e9b11de02ac98d701d771f463d6a03d748cbecb0268",
    "B1_10_5_1_output.dat": "6d11a5639077217badf3dbcbaa3a61aaee7d2de879b47ef4f7128bac3c677ae3",
    "B1_10_10_2_input.dat": "719201554b7ac894667a1d32de3c07f2d80ff0f3726c38399eb3f9253dab7bc9",
    "B1_10_10_2_output.dat": "ec858c469ae6a14e3f051e04726e50e854e625a6595432fa1e60c16fc5a4feb2",
    "B1_10_20_1_input.dat": "10063b91c200e2935973139ec3ba0ce1809bf857999a21aa5059efbb4fc65edf",
    "B1_10_20_1_output.dat": "2ff3d2854a121c51ba02704870055d7f4409bde7a2d10c346ac065c8aa759e7d",
    "LICENSE": "d9144af1be72deee7a034b806c267fb9408d159052767e6989c8b48ff3408f05",
}
CREDIT_FILE = "LICENSE-CREDIT.txt"  # so named, it travels into a handout with the licence
CREDIT = f"""These n-type IGZO thin-film transistors were measured by Arpan Biswas at the IGM, University of Stuttgart.
Source: https://github.com/ArpanBiswas99/PyTFT, folder Measurements, commit {COMMIT}.
They are under the MIT licence in the file LICENSE. Keep both files with any copy.

A device's name holds its W and L in micrometres: A1_10_5_1 has W = 10 and L = 5.
Its _input file holds transfer curves, and its _output file holds output curves.
"""
LAST_FETCH = ".measured-folder"  # in a course folder: the path that `fetch` last filled
TIMEOUT = 20  # s without an answer


def _is_the_original(path: Path) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == SHA256[path.name]


def _download(name: str, scratch: Path) -> None:
    import pooch

    base = (os.environ.get(ADDRESS_VARIABLE) or ADDRESS).rstrip("/")
    if not base.startswith(("http://", "https://")):
        raise KitError(f"{ADDRESS_VARIABLE} must start with http:// or https://")
    address = f"{base}/{name}" if name == "LICENSE" else f"{base}/Measurements/{name}"
    pooch.get_logger().setLevel("WARNING")
    try:
        pooch.retrieve(
            address, f"sha256:{SHA256[name]}", name, scratch, downloader=pooch.HTTPDownloader(timeout=TIMEOUT)
        )
    except OSError as error:
        if not hasattr(error, "response"):  # the disk's fault, not the network's
            raise
        cause = "no connection, or it broke off" if error.response is None else f"status {error.response.status_code}"
        raise KitError(
            f"{address}: not downloaded ({cause}). Try again when you are online, or copy the folder from someone "
            "who has fetched it. The course works without these devices."
        ) from None
    except ValueError:
        raise KitError(
            f"{address}: what arrived has the wrong checksum, so nothing was kept. Try again; if your network "
            "has a sign-in page, sign in first."
        ) from None


def fetch_measured(folder: Path) -> int:
    """Download the files that ``folder`` lacks, and return their number. If one download fails, nothing is kept."""
    missing = [name for name in SHA256 if not os.path.lexists(folder / name)]
    if differing := [name for name in SHA256 if name not in missing and not _is_the_original(folder / name)]:
        raise KitError(
            f"{folder}: holds another {', '.join(differing)} than the download's, so nothing was changed. "
            "Move that away, or fetch into another folder."
        )
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(prefix=".fetching-", dir=folder) as scratch:
            for name in missing:
                _download(name, Path(scratch))
            for name in missing:
                Path(scratch, name).rename(folder / name)
    except BaseException:
        for path in made:
            with suppress(OSError):
                path.rmdir()
        raise
    if not os.path.lexists(folder / CREDIT_FILE):
        (folder / CREDIT_FILE).write_text(CREDIT, encoding="utf-8")
    return len(missing)


def _nearby() -> tuple[Path, Path]:
    return Path.cwd(), Path.cwd().parent


def remember(folder: Path) -> None:
    """If we are in a course folder, tell its notebooks where the devices are."""
    if course := next((place for place in _nearby() if (place / "notebooks").is_dir()), None):
        with suppress(OSError):  # a read-only course
            (course / LAST_FETCH).write_text(str(folder.resolve()), encoding="utf-8")


def _places() -> list[Path]:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return [Path(chosen)]
    places = []
    for near in _nearby():
        with suppress(OSError, ValueError):
            places.append(Path((near / LAST_FETCH).read_text("utf-8").strip()))
        with suppress(OSError):
            places += [near, *sorted(near.iterdir())]
    return places


def _devices_in(folder: Path) -> dict[str, list[Path]]:
    files = {name: [folder / f"{name}_{kind}.dat" for kind in ("input", "output")] for name in DEVICES}
    return {name: pair for name, pair in files.items() if all(map(os.path.isfile, pair))}


def measured_devices() -> list[Selection]:
    """The devices of `tftkit fetch`, or [] if they are absent. It never downloads.

    It looks in $TFTKIT_MEASURED if that is set. Otherwise it looks where `fetch` last put them, in the working folder,
    in its parent, and in the folders directly inside those two.
    """
    fullest = max(map(_devices_in, _places()), key=len, default={})
    return [select(replace(read_device(files), name=name)) for name, files in fullest.items()]
