"""Our statistics beside R's, and the published values for well-known data."""

import numpy as np
import pytest
from pytest import approx
from support.r_results import R_RESULTS, r_data

import mvlrt_bridge as mv


def describe(case):
    return "-".join(str(case[key]) for key in ("data", "terms", "type", "groups", "contrasts") if key in case)


@pytest.mark.parametrize("case", R_RESULTS["manova"], ids=describe)
def test_manova_tables(case):
    formula = " + ".join(case["responses"]) + " ~ " + case["terms"]
    table = mv.manova(formula, r_data(case["data"]), ss_type=case["type"])
    assert list(table) == [term.strip("()") for term in case["tables"]["Wilks"]]
    for term in case["tables"]["Wilks"]:
        result = table[term]
        ours = {
            "Wilks": (result.statistic, result.approximation),
            "Pillai": result.pillai,
            "Hotelling-Lawley": result.hotelling_lawley,
            "Roy": result.roy,
        }
        for name, (statistic, test) in ours.items():
            row = case["tables"][name][term]
            assert result.df_hypothesis == row["df"]
            expected = [row[key] for key in ("statistic", "f", "df1", "df2", "pvalue")]
            assert [statistic, test.statistic, *test.df, test.pvalue] == approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("case", R_RESULTS["mauchly"], ids=describe)
def test_mauchly(case):
    result = mv.sphericity(
        r_data(case["data"]), case["groups"], contrasts=case["contrasts"], variables=case["variables"]
    )
    assert result.statistic == approx(case["statistic"], rel=1e-11)


@pytest.mark.parametrize("case", R_RESULTS["cancor"], ids=describe)
def test_cancor(case):
    data = r_data(case["data"])
    result = mv.canonical_correlations(data[case["x"]], data[case["y"]])
    assert result.correlations == approx(case["correlations"], rel=1e-12)


@pytest.mark.parametrize("case", R_RESULTS["linear_hypothesis"], ids=describe)
def test_linear_hypothesis(case):
    data = r_data(case["data"])
    x = np.column_stack([np.ones(len(data)), data[case["regressors"]]])
    result = mv.linear_hypothesis(data[case["responses"]], x, case["L"], case["M"], case["rhs"])
    assert result.statistic == approx(case["statistic"], rel=1e-11)


@pytest.mark.parametrize(
    "test",
    [lambda d: mv.equal_means(d, "Site"), lambda d: mv.manova("Al + Fe + Mg + Ca + Na ~ Site", d)["Site"]],
)
def test_pottery(test):
    result = test(r_data("pottery"))
    assert f"{result.statistic:.8f}" == "0.01230091"
    assert f"{result.pvalue:.6e}" == "1.859339e-12"
    assert f"{result.approximation.pvalue:.6e}" == "1.840368e-12"


def test_linnerud():
    data = r_data("linnerud")
    for result in (
        mv.canonical_correlations(data.iloc[:, :3], data.iloc[:, 3:]),
        mv.independence(data, [3, 3]),
    ):
        assert f"{result.statistic:.8f} {result.pvalue:.8f}" == "0.35039053 0.06353398"


def test_iris():
    iris = r_data("iris")
    table = mv.manova("Sepal.Length + Sepal.Width + Petal.Length + Petal.Width ~ Species", iris)
    for result in mv.equal_means(iris, "Species"), table["Species"]:
        assert f"{result.statistic:.8f} {result.pvalue:.6e}" == "0.02343863 1.365006e-112"
    box = mv.equal_covariances(iris, "Species").approximation
    assert (f"{box.statistic:.3f}", box.df) == ("140.943", (20,))
    assert f"{mv.sphericity(iris, 'Species', contrasts=True).statistic:.5f}" == "0.55814"


def test_box_m_for_two_variances():
    unit = np.arange(6) / np.arange(6).std(ddof=1)
    result = mv.equal_covariances(np.concatenate([unit, 10 * unit])[:, None], np.repeat([1, 2], 6))
    assert f"{result.pvalue:.7e}" == "1.0485827e-04"
