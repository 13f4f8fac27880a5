"""Summaries against NumPy's means and covariances."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support.analyses import base_frame

import mvlrt_bridge as mv
from mvlrt_bridge import Summary


@pytest.fixture(params=[False, True], ids=["real", "complex"])
def rows(request):
    real, imaginary = np.random.default_rng(0).normal(3, 2, size=(2, 40, 4))
    return real + 1j * imaginary if request.param else real


def assert_describes(summary, rows):
    assert summary.nobs == len(rows)
    assert_allclose(summary.mean, rows.mean(axis=0), rtol=1e-12)
    assert_allclose(summary.cov, np.cov(rows.T), rtol=1e-11)


@pytest.mark.parametrize("n", [2, 4, 40])
def test_from_data_and_from_moments(rows, n):
    rows = rows[:n]
    assert_describes(Summary.from_data(rows), rows)
    assert_describes(Summary(n, rows.mean(axis=0), np.cov(rows.T)), rows)


def test_chunks_of_any_size_add_up(rows):
    chunks = [Summary.from_data(chunk) for chunk in np.split(rows[:30], [0, 1, 3, 3, 17])]
    chunks.append(Summary(10, rows[30:].mean(axis=0), np.cov(rows[30:].T)))
    assert_describes(pickle.loads(pickle.dumps(sum(chunks))), rows)


def test_long_data_and_many_groups():
    rng = np.random.default_rng(0)
    data, groups = (
        rng.normal(5, size=(60_000, 8)) + rng.normal(size=(60_000, 1)),
        rng.integers(2000, size=60_000),
    )
    assert_describes(Summary.from_data(data), data)
    frame = pd.DataFrame(data)
    within = frame - frame.groupby(groups).transform("mean")
    expected = np.linalg.slogdet(within.cov()).logabsdet - np.linalg.slogdet(frame.cov()).logabsdet
    for table in (data, frame):
        assert mv.equal_means(table, groups).log_statistic == pytest.approx(expected, rel=1e-11)


def test_stacks_add_up(rows):
    stack = np.stack([rows, rows**2])
    total = Summary.from_data(stack[:, :15]) + Summary.from_data(stack[:, 15:])
    assert_allclose(total.cov, [np.cov(rows.T), np.cov(rows.T**2)], rtol=1e-11)
    assert_allclose(Summary(40, total.mean, total.cov).cov, total.cov, rtol=1e-11)


def test_one_row_has_no_covariance():
    assert np.isnan(Summary.from_data([[1, 2]]).cov).all()
    assert_allclose((Summary(1, [1], np.nan) + Summary(1, [3], 0)).cov, [[2]])


def test_names_labels_and_dropped_rows_reach_the_report():
    frame = base_frame()
    frame.loc[:2, "y2"] = np.nan
    with pytest.warns(mv.DataWarning):
        summaries = frame.groupby("g")[["y1", "y2", "y3"]].apply(Summary.from_data)
    report = str(mv.equal_means(summaries))
    for fact in ("y1, y2, y3", "a (5), b (8), c (8)", "3 dropped", "0.6715"):
        assert fact in report
    with pytest.raises(ValueError, match="3 rows with missing values were dropped"):
        mv.equal_means(summaries, missing="raise")


def test_summaries_with_one_label_are_one_group():
    frame = base_frame()
    chunks = [Summary.from_data(frame[start : start + 4]) for start in range(0, 24, 4)]
    assert mv.equal_means(chunks, list("aabbcc")).pvalue == pytest.approx(0.69029725)
    with pytest.raises(ValueError, match="each summary is one group"):
        mv.equal_means(chunks, "g")


@pytest.mark.parametrize("seed", range(10))
def test_a_singular_covariance_matrix_is_recognised(seed):
    rows = np.random.default_rng(seed).normal(size=(30, 3)) @ [[1, 0, 1, 0], [0, 1, 1, 0], [0, 0, 0, 1]]
    with pytest.raises(ValueError, match="columns 0, 1 and 2 are linearly dependent"):
        mv.sphericity(Summary(30, rows.mean(axis=0), np.cov(rows.T)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, [0], [[1]]), "nobs must be at least 1"),
        ((2.5, [0], [[1]]), "nobs must be a whole number"),
        ((5, [0, 0], [[1]]), "does not fit"),
        ((5, [np.nan], [[1]]), "mean has a missing"),
        ((5, ["a"], [[1]]), "mean must hold numbers"),
        ((5, [0], [[-1]]), "negative variance"),
        ((5, [0, 0], [[1, 0.5], [0, 1]]), "not symmetric"),
        ((5, [0, 0], [[1, 2], [2, 1]]), "not positive semi-definite"),
        ((5, pd.Series({"b": 0, "a": 1}), pd.DataFrame(np.eye(2), ["a", "b"], ["a", "b"])), "differently"),
    ],
)
def test_impossible_summaries(arguments, message):
    with pytest.raises(ValueError, match=message):
        Summary(*arguments)


def test_summaries_of_other_variables_do_not_add():
    frame = base_frame()
    for columns in (["y2", "y1"], ["y1"]):
        with pytest.raises(ValueError, match="differ in their variables"):
            Summary.from_data(frame[["y1", "y2"]]) + Summary.from_data(frame[columns])
