"""IDs and codes for missing draw a warning that names them, and measurements draw none."""

import numpy as np
import pytest
from support.analyses import base_frame

import mvlrt_bridge as mv

pytestmark = pytest.mark.filterwarnings("error")
RNG = np.random.default_rng(1)
IDS = {
    "from 101": np.arange(101, 125),
    "with a gap": np.delete(np.arange(1, 26), 10),
    "shuffled": RNG.permutation(24) + 5001,
    "repeated in a long table": np.repeat(np.arange(1, 9), 3),
    "anew in each group": (100 * np.arange(1, 4)[:, None] + np.arange(1, 9)).ravel(),
    "rising unevenly": 40_000 + np.cumsum(RNG.integers(2, 30, 24)),
}


@pytest.mark.parametrize("kind", IDS)
def test_an_id_is_named_and_the_advice_works(kind):
    frame = base_frame().assign(patient=IDS[kind])
    with pytest.warns(mv.DataWarning, match="'patient' .* like a row number or an ID.*variables="):
        mv.equal_means(frame, "g")
    result = mv.equal_means(frame, "g", variables=["y1", "y2", "y3"])
    assert result.pvalue == pytest.approx(0.69029725)
    assert list(result.to_dict()["left_out"]) == ["patient"]


@pytest.mark.parametrize("code", [-999, 9999, -99.9])
def test_an_undeclared_code_for_missing(code):
    frame = base_frame()
    frame.loc[5, "y2"] = code
    with pytest.warns(mv.DataWarning, match=f"'y2' has {code} in row 5"):
        mv.equal_means(frame, "g")


@pytest.mark.parametrize("rows", [24, 90, 3000])
def test_whole_measurements_are_quiet(rows):
    rng, groups = np.random.default_rng(rows), np.arange(rows) % 3
    for _ in range(30):
        ages, counts = rng.normal(45, 12, rows).round(), rng.poisson(4, rows)
        data = np.column_stack([ages, counts, rng.integers(1, 6, rows), rng.normal(120, 15, rows).round()])
        assert len(mv.equal_means(data, groups).variables) == 4
