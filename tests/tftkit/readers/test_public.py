"""The examples in the docstrings run, and UMEM's results can be sent to another process."""

import doctest
import inspect
import pickle

import pytest

import tftkit


@pytest.mark.parametrize("name", ["read_device", "to_kit_csv", "load_course", "fit_umem", "fit_umem_direct"])
def test_the_example_runs_and_leaves_no_file(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = getattr(tftkit, name)
    (example,) = doctest.DocTestFinder().find(function)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed
    assert not list(tmp_path.iterdir())
    assert len(str(inspect.signature(function))) < 500


def test_umem_results_pickle():
    tft = tftkit.load_course()[0]
    for result in (tftkit.fit_umem(tft), tftkit.fit_umem_direct(tft.device)):
        copy = pickle.loads(pickle.dumps(result))
        assert (copy.values, copy.fit_error) == (result.values, result.fit_error)
