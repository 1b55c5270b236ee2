"""What researchers call: every public name loads, is documented, and has an example that runs."""

import doctest
import inspect

import matplotlib.pyplot as plt
import pytest

import tftkit

DOCUMENTED = [name for name in tftkit.__all__ if callable(getattr(tftkit, name))]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_docstring_names_each_argument_and_what_is_returned(name):
    public = getattr(tftkit, name)
    text, signature = inspect.getdoc(public), inspect.signature(public)
    assert not [argument for argument in signature.parameters if argument.strip("_") not in text]
    assert inspect.isclass(public) or "Returns\n-------" in text
    assert len(str(signature)) < 500


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = getattr(tftkit, name)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(public, name, module=inspect.getmodule(public)):
        runner.run(example)
    plt.close("all")
    assert runner.tries > 0 and runner.failures == 0
