"""The options for reading may differ by file, and what a refusal suggests works."""

import json
import shlex
import shutil

import pytest

from tests.tftkit.readers.test_cases import CASES

PAIR = [CASES / "pair" / "a_TR.dat", CASES / "pair" / "a_OT.dat"]


def labels(printed):
    return list(dict.fromkeys(line.split(",")[0] for line in printed.splitlines() if "=" in line))


def test_the_refusal_of_a_mixed_pair_gives_the_options_that_read_it(tftkit):
    biases = ["--vds", 8, "--vgs", 5]
    suggestion = tftkit("convert", *PAIR, "--columns", "vgs,id", *biases, status=2).err.split(", give ")[1]
    printed = tftkit("convert", *PAIR, *biases, *shlex.split(suggestion))
    assert labels(printed.out) == ["transfer VDS=8V", "output VGS=5V"] and not printed.err


@pytest.mark.parametrize("options", [["--vgs", 3, "--vgs", 5], ["--vgs", "b=1.csv=5", "--vgs", "a*=3"]])
def test_a_bias_for_each_file(options, tftkit, tmp_path):
    files = [shutil.copy(CASES / "dual_output.csv", tmp_path / name) for name in ("a.csv", "b=1.csv")]
    expected = ["output VGS=3V", "output VGS=3V (2)", "output VGS=5V", "output VGS=5V (2)"]
    assert labels(tftkit("convert", *files, *options).out) == expected


def test_a_runs_name_may_hold_an_equals_sign(tftkit):
    for run in ("demo (1) VB=-2", "ee_stepped_body.csv=demo (1) VB=-2"):
        assert "The body is biased" in tftkit("convert", CASES / "ee_stepped_body.csv", "--run", run).err


def test_the_source_voltage_and_an_unused_option(tftkit):
    fit = json.loads(tftkit("extract", CASES / "source_at_supply.csv", "--vs", 5, "--vds", 1, "--json").out)
    assert fit["polarity"] == "p" and fit["parameters"]["vt"]["value"] == pytest.approx(-1, abs=0.02)
    assert "--vds is not used" in json.dumps(fit)


@pytest.mark.parametrize("value", ["a.csv=five", "nan"])
def test_a_bias_must_be_a_number(value, tftkit):
    assert len(tftkit("convert", CASES / "dual_output.csv", "--vgs", value, status=2).err.splitlines()) == 1
