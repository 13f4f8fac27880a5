import json

import numpy as np
import pytest
from pytest import approx
from support.naive_models import assert_uniform, noise
from support.r_results import r_data

import mvlrt_bridge as mv


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(("p1", "p2"), [(2, 4), (4, 2), (1, 1)])
def test_the_variates_have_the_correlations_and_the_steps_their_products(p1, p2, is_complex):
    x, y = np.hsplit(noise(np.random.default_rng(0), 20, p1 + p2, is_complex), [p1])
    result = mv.canonical_correlations(x, y)
    r, one = np.diag(result.correlations), np.eye(min(p1, p2))
    variates = np.hstack([x @ result.x_coefficients.to_numpy(), y @ result.y_coefficients.to_numpy()])
    assert np.cov(variates.T) == approx(np.block([[one, r], [r, one]]), abs=1e-12)
    for s, test in enumerate(result.tests):
        statistic = np.prod(1 - result.correlations[s:] ** 2)
        assert test.statistic == approx(statistic, rel=1e-12)
        law = mv.Wilks(p1 - s, p2 - s, 19 - p2, complex=is_complex)
        assert test.pvalue == approx(law.cdf(statistic), rel=1e-10)


@pytest.mark.parametrize("is_complex", [False, True])
def test_null_pvalues_are_uniform_at_step_0_and_in_the_limit_at_step_1(is_complex):
    rng = np.random.default_rng(1)
    first, second = [], []
    for _ in range(200):
        x, y = noise(rng, 8, 2, is_complex), noise(rng, 8, 3, is_complex)
        first.append(mv.canonical_correlations(x, y).pvalue)
        result = mv.canonical_correlations(x, y + 1e4 * x[:, :1])
        assert result.pvalue < 1e-3
        second.append(result.tests[1].pvalue)
    assert_uniform(first)
    assert_uniform(second)


def test_columns_of_one_table_or_of_its_summary():
    data, x, y = r_data("savings"), ["pop15", "pop75"], ["sr", "dpi", "ddpi"]
    expected = mv.canonical_correlations(data[x], data[y]).correlations
    for source in (data, mv.Summary(len(data), data.mean(), data.cov())):
        assert mv.canonical_correlations(x, y, source).correlations == approx(expected, rel=1e-11)
    with pytest.raises(ValueError, match="look like column names"):
        mv.canonical_correlations(x, y)
    with pytest.raises(ValueError, match="more than once"):
        mv.canonical_correlations(x, x, data)
    with pytest.raises(ValueError, match="one sample"):
        mv.canonical_correlations(*np.random.default_rng(0).normal(size=(2, 5, 20, 2)))


def test_the_report_has_every_step_and_the_caveat():
    data = r_data("linnerud")
    result = mv.canonical_correlations(data.iloc[:, :3], data.iloc[:, 3:])
    assert all(text in str(result) for text in ("0.795608", "0.072570", "Only the test of all"))
    assert "Exact p-value" in str(result.tests[0]) and "Exact p-value" not in str(result.tests[1])
    assert list(result.to_frame()["pvalue"]) == [test.pvalue for test in result.tests]
    assert len(json.loads(json.dumps(result.to_dict()))["tests"]) == 3
