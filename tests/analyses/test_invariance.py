"""Properties that hold for any data: invariance under units, origin and row order, and digits kept."""

import warnings

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.analyses import ANALYSES, PAIRED, UNIT_FREE

import mvlrt_bridge as mv


@pytest.mark.parametrize("name", ANALYSES)
@settings(max_examples=12, derandomize=True, deadline=None, database=None)
@given(
    seed=st.integers(0, 2**32),
    sizes=st.lists(st.integers(7, 40), min_size=2, max_size=5),
    exponents=st.lists(st.floats(-200, 200), min_size=4, max_size=4),
    origin=st.integers(-(2**22), 2**22),
    is_complex=st.booleans(),
)
def test_units_origin_and_row_order(name, seed, sizes, exponents, origin, is_complex):
    rng, p = np.random.default_rng(seed), 4 if name in PAIRED else 3
    groups = np.repeat(range(len(sizes)), sizes)
    # On a grid of 2^-28, so that adding the origin rounds nothing and no digit may be lost.
    real, imaginary = (
        np.round((rng.normal(size=(2, len(groups), p)) + rng.normal(size=(len(groups), 1))) * 2**28) / 2**28
    )
    data = real + 1j * imaginary if is_complex else real
    run = ANALYSES[name]
    expected = pytest.approx(run(data, groups).log_statistic, rel=1e-11)
    order = rng.permutation(len(groups))
    assert run(data[order], groups[order]).log_statistic == expected
    units = 10.0 ** np.array(exponents[:p] if name in UNIT_FREE else exponents[0])
    assert run(data * units, groups).log_statistic == expected
    if not name.startswith("zero"):
        assert run(data + origin, groups).log_statistic == expected


def exact_squares(rows):
    x = mpmath.matrix(rows.tolist())
    x -= mpmath.ones(len(rows)) * x / len(rows)
    return x.T * x


def exact_wilks(data, groups, contrasts=None):
    c = mpmath.matrix((np.eye(data.shape[1]) if contrasts is None else contrasts).tolist())
    error = sum((exact_squares(data[groups == g]) for g in set(groups)), mpmath.zeros(data.shape[1]))
    return float(mpmath.log(mpmath.det(c.T * error * c) / mpmath.det(c.T * exact_squares(data) * c)))


@pytest.fixture
def many_digits():
    with mpmath.workdps(80):
        yield


@pytest.mark.usefixtures("many_digits")
class TestDigits:
    groups = np.arange(24) % 3

    @pytest.mark.parametrize("closeness", 10.0 ** -np.arange(2, 17))
    def test_nearly_singular_data_keep_their_digits_or_say_otherwise(self, closeness):
        data = np.random.default_rng(1).normal(size=(24, 3))
        data[:, 2] = data[:, 0] + data[:, 1] + closeness * data[:, 2]
        if closeness < 5e-13:
            with pytest.raises(ValueError, match="columns 0, 1 and 2 are linearly dependent"):
                mv.equal_means(data, self.groups)
            return
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = mv.equal_means(data, self.groups)
        digits = int(str(caught[0].message).split("about ")[1].split()[0]) if caught else 9
        assert bool(caught) == (closeness < 5e-6)
        assert result.log_statistic == pytest.approx(exact_wilks(data, self.groups), abs=10.0**-digits)

    def test_a_tiny_spread_far_from_zero_gets_a_warning(self):
        data = np.random.default_rng(1).normal(size=(24, 2)) + np.array([0, 1e12])
        with pytest.warns(mv.DataWarning, match="column 1 varies very little for its size.*about 3 digits"):
            result = mv.equal_means(data, self.groups)
        assert result.log_statistic == pytest.approx(exact_wilks(data, self.groups), rel=1e-13)

    @pytest.mark.parametrize("members", [(), (70,)])
    @pytest.mark.parametrize("separation", [1e-7, 1e6])
    def test_lambda_near_one_and_near_zero(self, separation, members):
        half = np.random.default_rng(1).integers(-9, 9, size=(12, 3))
        data = np.vstack([half, -half]) + separation * self.groups[:, None]
        result = mv.equal_means(np.broadcast_to(data, (*members, 24, 3)), self.groups)
        np.testing.assert_allclose(result.log_statistic, exact_wilks(data, self.groups), rtol=1e-7)

    def test_one_column_of_another_scale(self):
        data = np.random.default_rng(1).normal(size=(24, 3)) * [1e9, 1, 1]
        expected = exact_wilks(data, self.groups, np.diff(np.eye(3)))
        assert mv.parallel_profiles(data, self.groups).log_statistic == pytest.approx(expected, rel=1e-13)
        s = exact_squares(data)
        level = sum(s) / 3
        expected = mpmath.log(mpmath.det(s) / level / ((sum(s[j, j] for j in range(3)) - level) / 2) ** 2)
        assert mv.compound_symmetry(data).log_statistic == pytest.approx(float(expected), rel=1e-13)

    def test_a_billion_rows(self):
        """log Lambda is near -1e-9, of which a difference of log determinants would keep six digits."""
        n, z = 10**9, np.random.default_rng(1).normal(size=(3, 3))
        cov = 7 * (np.eye(3) + (z + z.T) * 2e-5)
        s, summary = mpmath.matrix(cov.tolist()), mv.Summary(n, [0, 0, 0], cov)
        variances, other = [s[j, j] for j in range(3)], 7 * mpmath.eye(3)
        for result, ratio in [
            (mv.sphericity(summary), mpmath.det(s) / (sum(variances) / 3) ** 3),
            (mv.independence(summary, [1, 1, 1]), mpmath.det(s) / mpmath.fprod(variances)),
            (
                mv.equal_covariances([summary, mv.Summary(n, [0, 0, 0], 7 * np.eye(3))]),
                mpmath.sqrt(mpmath.det(s) * mpmath.det(other)) / mpmath.det((s + other) / 2),
            ),
        ]:
            assert result.log_statistic == pytest.approx(float(mpmath.log(ratio)), rel=1e-10, abs=0)
