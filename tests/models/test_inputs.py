"""The kinds of data that users bring, through each test on a model."""

import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.naive_models import wilks

import mvlrt_bridge as mv

Y = ["y1", "y2", "y3"]


def base():
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(24, 3)), columns=Y)
    return data.assign(g=np.repeat(list("abc"), 8))


def manova(data, **options):
    responses = " + ".join(f"`{name}`" for name in data.columns[:3])
    return mv.manova(f"{responses} ~ C(g)", data, **options)["g"]


def linear(data, **options):
    x = pd.get_dummies(data["g"].astype(str))
    return mv.linear_hypothesis(data.drop(columns="g"), x, np.diff(np.eye(x.shape[1])).T, **options)


def canonical(data, **options):
    return mv.canonical_correlations(
        pd.get_dummies(data["g"].astype(str), dtype=float).iloc[:, 1:], data.drop(columns="g"), **options
    )


def dropout(data):
    return linear(data, missing="monotone")


def outliers(data, **options):
    return mv.outliers(data.drop(columns="g"), data.index.isin([3, 4]), **options)


def search(data, **options):
    return mv.find_outliers(data.drop(columns="g"), 2, **options)


ON_MEANS = [manova, linear, canonical, dropout]
each_test = pytest.mark.parametrize("test", [*ON_MEANS, outliers, search])
each_test_on_means = pytest.mark.parametrize("test", ON_MEANS)

HARMLESS = {
    "one column large": (lambda d: d.assign(y1=d["y1"] * 1e9), 1e-11),
    "one column small": (lambda d: d.assign(y2=d["y2"] * 1e-9), 1e-11),
    "all huge": (lambda d: d.assign(**(d[Y] * 1e150)), 1e-11),
    "all minute": (lambda d: d.assign(**(d[Y] * 1e-170)), 1e-11),
    "far from zero": (lambda d: d.assign(**(d[Y] + 1e7)), 1e-8),
    "groups as numbers": (lambda d: d.assign(g=np.repeat([1, 2, 3], 8)), 1e-11),
    "an unused level": (lambda d: d.assign(g=pd.Categorical(d["g"], list("zabc"))), 1e-11),
    "shuffled": (lambda d: d.sample(frac=1, random_state=1), 1e-11),
    "awkward names": (lambda d: d.set_axis(["sepal length", "a-b", "C", "g"], axis=1), 1e-11),
    "nullable": (lambda d: d.convert_dtypes(), 1e-11),
    "arrow": (lambda d: d.convert_dtypes(dtype_backend="pyarrow"), 1e-11),
    "objects": (lambda d: d.astype(object), 1e-11),
    "a second text column": (lambda d: d.assign(note="fine"), 1e-11),
}


@each_test_on_means
def test_the_base_case(test):
    result = test(base())
    assert f"{result.statistic:.8f} {result.pvalue:.8f}" == "0.82266283 0.69029725"


def test_the_base_case_for_outliers():
    x = np.column_stack([np.ones(24), np.eye(24)[:, 3:5]])
    assert outliers(base()).statistic == approx(wilks(base()[Y].to_numpy(), x, x[:, :1]), rel=1e-12)


@each_test
@pytest.mark.parametrize("kind", HARMLESS)
def test_harmless_changes_leave_the_result_and_give_no_warning(test, kind):
    change, tolerance = HARMLESS[kind]
    with warnings.catch_warnings(action="error", category=mv.DataWarning):
        result = test(change(base()))
    assert result.statistic == approx(test(base()).statistic, rel=tolerance)
    assert all(name in str(result) for name in change(base()).columns[:3])


@pytest.mark.parametrize("test", [manova, linear, canonical, outliers, search])
@pytest.mark.parametrize("convert", [pd.DataFrame.copy, pd.DataFrame.convert_dtypes])
def test_missing_values(test, convert):
    data = base()
    data.loc[:2, "y2"] = np.nan
    with pytest.warns(mv.DataWarning, match="3 of 24 rows dropped.*y2"):
        result = test(convert(data))
    assert result.statistic == approx(test(base()[3:]).statistic, rel=1e-12)
    assert result.nobs == 21 and "3 dropped" in str(result)
    if test in ON_MEANS:
        assert f"{result.pvalue:.5f}" == "0.67151"
    with pytest.raises(ValueError, match="'y2' has a missing value in row 0"):
        test(convert(data), missing="raise")


@each_test_on_means
def test_no_effect_at_all(test):
    data = base()
    data[Y] -= data.groupby("g")[Y].transform("mean")
    result = test(data)
    assert (result.statistic, result.pvalue) == (1, 1)
    assert "nan" not in str(result)


@each_test
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.assign(y3=d["y1"] + d["y2"]), "'y1', 'y2' and 'y3' are linearly dependent"),
        (lambda d: d.assign(y3=d["y1"] + d["y2"] + 1e7), "'y1', 'y2' and 'y3' are linearly dependent"),
        (lambda d: d.assign(y2=0.1), "'y2' is constant"),
        (lambda d: d.assign(y2=0), "'y2' is constant"),
        (lambda d: d.iloc[[3, 4, 8, 9, 16]], "too few rows.*at least 6"),
        (lambda d: d.assign(y2=d["y2"].mask(d.index == 5, np.inf)), "'y2' has an infinite value in row 5"),
        (lambda d: d.assign(y3=d["y3"].astype(object).mask(d.index == 7, "1.2.3")), "'y3'.*'1.2.3' in row 7"),
        (lambda d: d.assign(y1="u", y2="v", y3="w"), "no numeric column.*'y1'|'y1' has the text"),
        (lambda d: d.assign(y1=np.nan), "'y1' has only missing"),
    ],
)
def test_faults_are_named(test, change, message):
    with pytest.raises(ValueError, match=message):
        test(change(base()))


def test_one_group():
    with pytest.raises(ValueError, match=r"'g'.* has only one group"):
        mv.manova("y1 + y2 + y3 ~ g", base().assign(g="a"))


@pytest.mark.parametrize("test", [linear, canonical, dropout, outliers, search])
def test_a_row_number_gets_a_warning(test):
    with pytest.warns(mv.DataWarning, match="'id' counts the rows"):
        assert "id" in test(base().assign(id=np.arange(1, 25))).variables


@each_test_on_means
def test_a_pvalue_that_underflows_keeps_its_magnitude(test):
    g = np.arange(6000) % 3
    data = pd.DataFrame(np.random.default_rng(1).normal(size=(6000, 3)) + 3 * g[:, None], columns=Y).assign(
        g=g
    )
    result = test(data)
    # With two degrees of freedom Rao's F is exact.
    assert result.log10_pvalue == approx(result.approximation.log10_pvalue, rel=1e-11)
    assert result.pvalue == 0 and f"e{int(np.floor(result.log10_pvalue))}" in str(result)


@pytest.mark.parametrize("test", [linear, canonical, dropout, outliers, search])
def test_forty_large_variables_do_not_overflow(test):
    data = pd.DataFrame(np.random.default_rng(2).normal(size=(600, 40))).assign(g=np.arange(600) % 3)
    large = data.drop(columns="g").mul(1e12).assign(g=data["g"])
    assert test(large).statistic == approx(test(data).statistic, rel=1e-11)


def test_a_file_is_read_and_its_lines_are_named(tmp_path):
    data = base().round(6)
    data.to_csv(tmp_path / "base.csv", sep=";", decimal=",", index=False)
    assert mv.manova("y1 + y2 + y3 ~ g", tmp_path / "base.csv")["g"].pvalue == approx(manova(data).pvalue)
    assert "on the file's lines 5, 6" in str(mv.outliers(tmp_path / "base.csv", [3, 4]))
