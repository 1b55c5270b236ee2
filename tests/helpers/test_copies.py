"""Results and curves can be copied, and can cross a process pool."""

import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest

from helpers import Result, Sweep, current_with_rs, fit_h_function, fit_implicit, fit_two_step
from helpers.h_function import fit_h_derivative
from helpers.stepwise import fit_stepwise

VGS = np.linspace(-1, 7, 81)
CURVE = Sweep("transfer", VGS, 10.0, current_with_rs(VGS, 1e-6, 0.5, 2.4, 2000.0), i_g=np.zeros(81))
COPIES = pytest.mark.parametrize("copied", [copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])


@COPIES
def test_a_copied_result_is_the_same_and_still_read_only(copied):
    fits = [fit(VGS, CURVE.i_d, 1e-7) for fit in (fit_two_step, fit_h_function, fit_h_derivative, fit_implicit)]
    for fit in [*fits, fit_stepwise(CURVE, None, 1e-7, None)]:
        result = replace(fit, curves=(CURVE,)).for_p_type()
        twin = copied(result)
        assert twin.as_dict() == result.as_dict()
        assert twin.current(-5.0, -10.0) == result.current(-5.0, -10.0) < 0
        for numbers in (twin.values, twin.errors):
            with pytest.raises(TypeError):
                numbers["vt"] = 0.0


@COPIES
def test_a_copied_sweep_is_the_same_and_still_read_only(copied):
    twin = copied(CURVE)
    for name in ("vgs", "vds", "i_d", "i_g"):
        assert np.array_equal(getattr(twin, name), getattr(CURVE, name))
        assert not getattr(twin, name).flags.writeable


def test_a_name_is_in_a_result_if_it_can_be_looked_up():
    result = Result("step", {"vt": 0.0, "lam": None})
    assert "vt" in result
    assert "lam" not in result and "rs" not in result
