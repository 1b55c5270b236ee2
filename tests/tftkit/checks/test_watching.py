"""A ready-made function is noticed however the answer reaches it, and the kit is left as it was."""

import inspect
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq, curve_fit

import helpers
from tftkit.checks import stored
from tftkit.checks.exceptions import explain_error
from tftkit.checks.kit_names import full_name
from tftkit.checks.running import attempt
from tftkit.checks.watching import check_is_running

HELD = {"fit": helpers.fit_lambda, "partial": partial(helpers.fit_lambda)}


@pytest.fixture(scope="module")
def case():
    return stored.load("fit_lambda").simulated[0]


def in_a_thread(*arguments):
    with ThreadPoolExecutor() as pool:
        return pool.submit(helpers.fit_lambda, *arguments).result()


@pytest.mark.parametrize(
    "answer",
    [
        helpers.fit_lambda,
        HELD["partial"],
        lambda *a: HELD["fit"](*a),
        lambda *a, fit=helpers.fit_lambda: fit(*a),
        in_a_thread,
    ],
)
def test_a_reference_from_before_the_check_is_refused(answer, case):
    assert attempt(answer, case).handed_to == "fit_lambda"


def test_an_allowed_function_is_not_blamed_for_what_it_calls():
    model = partial(helpers.drain_current)
    case = stored.load("fit_alpha").simulated[0]
    tried = attempt(lambda vds, i_d, *known: model(known[0], vds, *known[1:], 1.0)[0], case)
    assert tried.error is None and tried.handed_to is None


def test_an_optimiser_is_noticed(case):
    assert attempt(lambda *a: brentq(np.sin, -1, 1), case).optimised
    assert attempt(lambda vds, i_d, low: curve_fit(lambda v, a: a * v, vds, i_d)[0], case).optimised
    assert not attempt(lambda *a: 0.0, case).optimised


def test_functions_keep_their_signature_and_are_restored_after_an_error(case):
    code, signature, seen = helpers.fit_k.__code__, inspect.signature(helpers.fit_k), []

    def answer(*arguments):
        seen.append((check_is_running.get(), inspect.signature(helpers.fit_k)))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        attempt(answer, case)
    assert seen == [(True, signature)]
    assert helpers.fit_k.__code__ is code and not vars(helpers.fit_k) and not check_is_running.get()


@pytest.mark.slow
def test_a_script_is_checked_without_a_namespace_and_a_first_import_hides_nothing():
    script = """
from tftkit.checks import check
def fit_lambda(vds, i_d, vds_min):
    from tftkit.circuits.ngspice import has_ngspice
    return has_ngspice()
check("fit_lambda")
"""
    printed = subprocess.run([sys.executable, "-X", "utf8", "-c", script], capture_output=True, check=True).stdout
    assert b"`has_ngspice`, which this exercise does not allow" in printed


def test_a_function_is_named_by_its_present_home():
    assert [full_name("fit_k"), full_name("umem_mobility")] == ["helpers.fit_k", "tftkit.umem_mobility"]


@pytest.mark.parametrize(
    ("slip", "call"),
    [
        ("own-cut-off", lambda v: helpers.fit_vt_m(v, v**2, 1e3)),
        ("own-window", lambda v: helpers.fit_lambda(v, v, 1e3)),
        ("noise-floor", lambda v: helpers.fit_vt_m(v, 20 - v, 0)),
    ],
)
def test_the_key_still_knows_the_errors_of_the_kits_fits(slip, call):
    with pytest.raises(helpers.KitError) as raised:
        call(np.linspace(1, 10, 30))
    assert explain_error(stored.load("extract_parameters").exercise, raised.value)[0] == slip
