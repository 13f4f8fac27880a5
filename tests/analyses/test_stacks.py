"""Many tests at once."""

import numpy as np
import pytest
from support.analyses import ANALYSES, PAIRED

import mvlrt_bridge as mv

GROUPS = np.arange(18) % 3


def stack_for(name, *batch):
    return np.random.default_rng(2).normal(size=(*batch, 18, 4 if name in PAIRED else 3))


# Few members go to LAPACK one by one; many are worked on together.
@pytest.mark.parametrize("members", [5, 100])
@pytest.mark.parametrize("name", ANALYSES)
def test_bad_members_give_nan_and_spare_the_rest(name, members):
    run, stack = ANALYSES[name], stack_for(name, members + 4)
    stack[1, :, 2] = stack[1, :, 0] + stack[1, :, 1]
    stack[2, :, 0] = 0.3
    stack[3, 4, 1] = np.nan
    stack[4, 0, 1] = np.inf
    stack[5] *= 1e200
    stack[6] *= 1e-200
    with pytest.warns(mv.DataWarning, match=f"4 of {members + 4} tests give NaN.*first is test 1") as caught:
        result = run(stack, GROUPS)
    assert len(caught) == 1
    assert np.flatnonzero(np.isnan(result.pvalue)).tolist() == [1, 2, 3, 4]
    for member in (0, 5, 6, -1):
        assert result.pvalue[member] == pytest.approx(run(stack[member], GROUPS).pvalue, rel=1e-10)
    assert len(result.to_frame()) == members + 4


def test_chunks_and_several_batch_axes():
    # Each group's last chunk is too short to be worked on together.
    stack = stack_for("", 2, 1825)
    result = mv.equal_means(stack, GROUPS, variables=[2, 0])
    assert result.pvalue.shape == (2, 1825)
    for member in ((0, 0), (1, 1824)):
        assert result.pvalue[member] == pytest.approx(mv.equal_means(stack[member][:, [0, 2]], GROUPS).pvalue)


def test_groups_with_fewer_rows_than_variables():
    stack, groups = stack_for("", 11_000), np.arange(18) // 2
    result = mv.equal_means(stack, groups)
    for member in (0, -1):
        assert result.pvalue[member] == pytest.approx(mv.equal_means(stack[member], groups).pvalue)


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_pixels(dtype):
    stack = np.random.default_rng(0).integers(256, size=(80, 18, 3))
    expected = mv.equal_covariances(stack.astype(float), GROUPS).pvalue
    np.testing.assert_allclose(mv.equal_covariances(stack.astype(dtype), GROUPS).pvalue, expected)


def test_refusals():
    stack = stack_for("", 3)
    with pytest.raises(ValueError, match="one label for each of the 18 rows"):
        mv.equal_means(stack, GROUPS[1:])
    with pytest.raises(ValueError, match="a stack of tests has no pairwise"):
        mv.equal_means(stack, GROUPS, pairwise=True)
    with pytest.raises(ValueError, match="must hold numbers"):
        mv.equal_means(stack[:0], GROUPS)
    stack[2, 0, 0] = np.nan
    with pytest.raises(ValueError, match="test 2 of the stack has a missing"):
        mv.equal_means(stack, GROUPS, missing="raise")
