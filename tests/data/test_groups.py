"""Groups and data in other containers give the test that plain ones give."""

import numpy as np
import pytest
from support.analyses import base_frame

import mvlrt_bridge as mv

pytestmark = pytest.mark.filterwarnings("error")
BASE = pytest.approx(0.69029725)
YS = ["y1", "y2", "y3"]


def test_crossed_columns():
    frame = base_frame().assign(side=[1, 2] * 12)
    crossed = mv.equal_means(frame, ["g", "side"])
    assert (crossed.variables, crossed.df_hypothesis) == (tuple(YS), 5)
    pasted = mv.equal_means(frame[YS], frame.g + frame.side.astype(str))
    assert crossed.pvalue == pytest.approx(pasted.pvalue)


def test_a_dict_of_tables_is_matched_by_column():
    parts = dict(list(base_frame().groupby("g")))
    parts["b"] = parts["b"].iloc[:, ::-1]
    result = mv.equal_means(parts)
    assert (result.pvalue, result.group_sizes) == (BASE, {"a": 8, "b": 8, "c": 8})
    assert mv.equal_means({key: part[YS].to_numpy() for key, part in parts.items()}).pvalue == BASE
    with pytest.raises(ValueError, match="only one has 'y2'"):
        mv.equal_means(parts | {"c": parts["c"].drop(columns="y2")})


def test_a_list_of_masked_rows():
    frame = base_frame()
    rows = [*np.ma.masked_array(frame[YS].to_numpy()), np.ma.masked_equal([1.0, -999, 2], -999)]
    with pytest.warns(mv.DataWarning, match="1 of 25 rows dropped"):
        assert mv.equal_means(rows, [*frame.g, "a"]).pvalue == BASE


def test_polars():
    import polars

    frame = base_frame()
    assert mv.equal_means(frame[YS], polars.Series(frame.g.tolist())).pvalue == BASE
    assert mv.equal_means(polars.from_pandas(frame), "g").pvalue == BASE


@pytest.mark.parametrize("scale", [1e-310, 1e-300, 1e300, 5e307])
def test_one_test_never_gives_nan(scale):
    frame = base_frame()
    try:
        outcome = mv.equal_means(frame[YS] * scale, frame.g).pvalue
    except ValueError as error:
        outcome = str(error)
    assert outcome == BASE or "rescale" in outcome
