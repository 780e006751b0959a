"""Variables that a kind of member offers to formats and formulas. Expected: Table 3.1, by hand."""

from types import SimpleNamespace

import numpy as np
import pytest

from support import REGISTRY, one
from tiebar.plugin import Calc

from .column_support import BAY


def test_the_tensile_strength_follows_each_samples_compressive_strength():
    """f_ctk,0.05 is 0.7 * 0.3 f_c^(2/3), whether or not a sample is at its class."""
    code = SimpleNamespace(alpha_ct=1, gamma_ct=1.5)
    x = SimpleNamespace(f_ck=27, f_ctm=0.3 * 9, f_c=np.array([8.0, 27, 64]))
    found = REGISTRY.members["beam"].derived["f_ctd"](x, code, Calc())
    assert found == pytest.approx([0.7 * 0.3 * power / 1.5 for power in (4, 9, 16)])

    x.f_c = 64
    found = REGISTRY.members["beam"].derived["f_ctd"](x, code, Calc())
    assert found == pytest.approx(0.7 * 0.3 * 16 / 1.5)


@pytest.mark.parametrize(
    ("flag", "steel", "gamma_s"),
    [("class_A", "B500A", 1.25), ("class_A", "B500B", 1), ("equal_faces", "B500B", 1.25)],
)
def test_a_formula_reads_a_flat_slabs_flags_as_one_or_zero(flag, steel, gamma_s):
    parameters = {"gamma_s": f"1 + 0.25 * {flag}"}
    check = one("bending", {"steel": steel}, {"V": 300}, base=BAY, parameters=parameters)
    assert check.values["f_yd"] == pytest.approx(500 / gamma_s)
