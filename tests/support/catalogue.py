"""Raw data under each hypothesis and away from it, and a naive likelihood ratio to check the statistics by.

Nothing here rotates the variables, takes roots or knows of blocks. A covariance pattern is a function that
projects a matrix on the pattern, by averaging the entries that it ties together; for these patterns that
gives the maximum likelihood estimate.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.linalg


def free(s):
    return s


def spherical(s):
    return np.trace(s).real / len(s) * np.eye(len(s))


def compound(s):
    same = np.eye(len(s), dtype=bool)
    return np.where(same, s[same].real.mean(), s[~same].real.mean())


def circular(s):
    i, j = np.indices(s.shape)
    distance = np.minimum((i - j) % len(s), (j - i) % len(s))
    return np.array([s[distance == d].real.mean() for d in range(len(s) // 2 + 1)])[distance]


def swapped(inner):
    def project(s):
        p = len(s) // 2
        same, cross = inner((s[:p, :p] + s[p:, p:]) / 2), inner((s[:p, p:] + s[p:, :p]) / 2)
        return np.block([[same, cross], [cross, same]])

    return project


def apart(sizes, projections):
    ends = np.cumsum(sizes)

    def project(s):
        blocks = (f(s[b - m : b, b - m : b]) for m, b, f in zip(sizes, ends, projections, strict=True))
        return scipy.linalg.block_diag(*blocks)

    return project


def log_det(s):
    return np.linalg.slogdet(s).logabsdet


def squares(x):
    return x.conj().T @ x


def centred(x):
    return x - x.mean(axis=0)


def residual(y, x):
    return y - x @ np.linalg.lstsq(x, y)[0]


def with_ones(x):
    return np.column_stack([np.ones(len(x)), x])


def normal(rng, shape, is_complex):
    z = rng.normal(size=shape)
    return z + 1j * rng.normal(size=shape) if is_complex else z


def noise(rng, tests, n, p, project, is_complex):
    """Rows whose covariance has the pattern and is otherwise arbitrary."""
    mixing = normal(rng, (p + 2, p), is_complex) * rng.uniform(0.5, 2, p) + rng.normal(size=(p + 2, 1))
    return normal(rng, (tests, n, p), is_complex) @ np.linalg.cholesky(project(squares(mixing)), upper=True)


class Case(NamedTuple):
    sizes: tuple
    draw: Callable
    """(rng, tests, is_complex, departure) -> the samples, each of shape (tests, rows, variables)"""
    oracle: Callable
    """the samples of one test -> log Lambda"""


def spread(x):
    return x.std(axis=1).mean(axis=0)


def means_case(kind, project, nk=(5, 3, 6), p=4):
    def draw(rng, tests, is_complex, departure):
        x = noise(rng, tests, sum(nk), p, project, is_complex)
        x[:, : nk[0], 0] += 8 * departure * spread(x)[0]
        samples = np.split(x + (kind != "zero") * rng.normal(size=p), np.cumsum(nk[:-1]), axis=1)
        return [sample + (kind == "parallel") * 3 * i for i, sample in enumerate(samples)]

    def oracle(samples):
        x = np.vstack(samples)
        # Profiles are tested on contrasts alone, so the variance of their common level is always free.
        fit = compound if (kind, project) == ("parallel", spherical) else project
        error = fit(sum(squares(centred(sample)) for sample in samples))
        total = fit(squares(x if kind == "zero" else centred(x)))
        c = np.diff(np.eye(p)) if kind == "parallel" else np.eye(p)
        return log_det(c.T @ error @ c) - log_det(c.T @ total @ c)

    return Case((sum(nk), p, len(nk)), draw, oracle)


def structure_case(sizes, nk, p, project, means=free, contrasts=False):
    """`means` projects a mean vector on those that the hypothesis allows."""

    def draw(rng, tests, is_complex, departure):
        x = noise(rng, tests, sum(nk), p, project, is_complex)
        if contrasts:
            x = x + normal(rng, (tests, sum(nk), 1), is_complex) * 3 + x[..., :1]
        x[..., 0] += 30 * departure * x[..., -1]
        return [sample + means(4 * rng.normal(size=p)) for sample in np.split(x, np.cumsum(nk[:-1]), axis=1)]

    def oracle(samples):
        c = scipy.linalg.null_space(np.ones((1, p))) if contrasts else np.eye(p)
        about_means = sum(squares(centred(x) @ c) for x in samples)
        about_null = sum(squares((x - means(x.mean(axis=0))) @ c) for x in samples)
        return log_det(about_means) - log_det((spherical if contrasts else project)(about_null))

    return Case(sizes, draw, oracle)


def level(sizes, rest=1):
    """Equal means in each set; any variables after the sets keep theirs (rest=1) or have zero (rest=0)."""

    def project(mean):
        *sets, others = np.split(mean, np.cumsum(sizes))
        return np.concatenate([*(np.full(len(each), each.mean()) for each in sets), rest * others])

    return project


def halves_equal(mean):
    return (mean + np.roll(mean, len(mean) // 2)) / 2


def regression_case(sizes, n, p, responses, kept, tested, intercept=True):
    def draw(rng, tests, is_complex, departure):
        others = [*kept, *tested]
        x = np.empty((tests, n, p), complex if is_complex else float)
        x[..., others] = noise(rng, tests, n, len(others), free, is_complex) + 2
        y = noise(rng, tests, n, len(responses), free, is_complex) + 5 * intercept
        y += x[..., kept] @ rng.normal(size=(len(kept), len(responses)))
        x[..., responses] = y + 30 * departure * x[..., tested[:1]]
        return [x]

    def oracle(samples):
        (x,) = samples
        design = with_ones if intercept else free
        full, reduced = (residual(x[:, responses], design(x[:, c])) for c in ([*kept, *tested], kept))
        return log_det(squares(full)) - log_det(squares(reduced))

    return Case(sizes, draw, oracle)


def rank_case(n=14, p1=3, p2=4):
    def draw(rng, tests, is_complex, departure):
        x = noise(rng, tests, n, p1 + p2, apart([p1, p2], [free, free]), is_complex)
        x[..., 0] += 1e3 * x[..., -1]  # the law is the limit as the first correlation nears 1
        x[..., 1] += 30 * departure * x[..., -2]
        return [x]

    def oracle(samples):
        x, y = np.hsplit(centred(samples[0]), [p1])
        return np.log(np.sin(scipy.linalg.subspace_angles(x, y)[:-1]) ** 2).sum()

    return Case((1, n, p1, p2), draw, oracle)


def outlier_case(n=13, p=3, k=2):
    def draw(rng, tests, is_complex, departure):
        x = noise(rng, tests, n, p, free, is_complex) + 7
        x[:, -1, 0] += 20 * departure * spread(x)[0]
        return [x[:, :-k], x[:, -k:]]

    def oracle(samples):
        return log_det(squares(centred(samples[0]))) - log_det(squares(centred(np.vstack(samples))))

    return Case((n, p, k), draw, oracle)


def circle_case(n, pk, equal_means, sizes=None):
    means = level(pk) if equal_means else free
    return structure_case(sizes or (n, *pk), [n], sum(pk), apart(pk, [circular] * len(pk)), means)


def circles_case(nk, pk, equal_means):
    cases = [circle_case(n, [p], equal_means) for n, p in zip(nk, pk, strict=True)]
    return Case(
        (nk, pk),
        lambda *arguments: [case.draw(*arguments)[0] for case in cases],
        lambda samples: sum(case.oracle([x]) for case, x in zip(cases, samples, strict=True)),
    )


def box_case(nk=(5, 9, 6), p=3):
    def draw(rng, tests, is_complex, departure):
        x = noise(rng, tests, sum(nk), p, free, is_complex)
        x[:, : nk[0]] *= 1 + 20 * departure
        return [sample + i for i, sample in enumerate(np.split(x, np.cumsum(nk[:-1]), axis=1))]

    def oracle(samples):
        f = sum(nk) - len(nk)
        each = sum((len(x) - 1) / f * log_det(np.cov(x.T)) for x in samples)
        return each - log_det(sum(squares(centred(x)) for x in samples) / f)

    return Case((nk, p), draw, oracle)


def given_case(n=14, pk=(2, 1, 2), given=2):
    project = apart(pk, [free] * len(pk))

    def draw(rng, tests, is_complex, departure):
        z = noise(rng, tests, n, given, free, is_complex)
        x = noise(rng, tests, n, sum(pk), project, is_complex)
        x[..., 0] += 30 * departure * x[..., -1]
        return [np.concatenate([z, x + z @ rng.normal(size=(given, sum(pk))) + 3], axis=-1)]

    def oracle(samples):
        s = squares(residual(samples[0][:, given:], with_ones(samples[0][:, :given])))
        return log_det(s) - log_det(project(s))

    return Case((n, pk, given), draw, oracle)


_KINDS = {"EqMeanVec": "equal", "NullMeanVec": "zero", "ProfPar": "parallel"}
_swap = partial(structure_case, (12, 3), [12], 6, swapped(free))
_spheres = partial(structure_case, (9,), [9], 4, swapped(spherical))
_beside = partial(structure_case, (12, 4), [12], 6, apart([4, 2], [circular, spherical]))

_REAL_AND_COMPLEX = {
    **{stem + "{}": means_case(kind, free) for stem, kind in _KINDS.items()},
    "MatEV{}": regression_case((12, 3, 4, 2), 12, 7, [4, 5, 6], [0, 1], [2, 3], intercept=False),
    "Ind2{}": regression_case((12, 2, 3), 12, 5, [0, 1], [], [2, 3, 4]),
    "Ind2{}p": regression_case((3, 13, 3, 4), 13, 7, [0, 1, 2], [3], [4, 5, 6]),
    "Ind2{}s": rank_case(),
    "Ind{}": structure_case((12, [3, 1, 3]), [12], 7, apart([3, 1, 3], [free] * 3)),
    "Out{}": outlier_case(),
    "SymEq{}": _swap(),
    "CompSymEq{}": _swap(halves_equal),
    "CompSymEq{}0": _swap(np.zeros_like),
}

ACRONYM_CASES = {
    **{name.format(field): case for name, case in _REAL_AND_COMPLEX.items() for field in "RC"},
    # More variables than rows.
    **{
        stem + suffix: means_case(kind, project, nk=(2, 1, 3), p=p)
        for stem, kind in _KINDS.items()
        for suffix, project, p in (("Circ", circular, 8), ("CS", compound, 7), ("Sph", spherical, 7))
    },
    "SymSphEq": _spheres(),
    "CompSymSphEq": _spheres(halves_equal),
    "CompSymSphEq0": _spheres(np.zeros_like),
    "BSSph": structure_case((11, 3), [11], 6, apart([2] * 3, [spherical] * 3)),
    "CircOddp": circle_case(11, [5], False),
    "CircMeanOddp": circle_case(11, [5], True),
    "CircMeanEvenp": circle_case(11, [4], True),
    "IndCircMeans": circle_case(12, [4, 2], True, (12, [4, 2])),
    "IndCircMeans1Odd": circle_case(14, [3, 4, 1], True, (14, [3, 4, 1])),
    "IndCircSph": _beside(),
    "IndCircSphEqMean": _beside(level([4])),
    "IndCircSphEqMean0": _beside(level([4], rest=0)),
    "CircS": circles_case([8, 11], [3, 4], False),
    "CircMeans": circles_case([8, 11, 6], [3, 4, 2], True),
    "CircMeansOddp": circles_case([8, 11], [3, 5], True),
    "CircMeansEvenp": circles_case([8, 11], [2, 4], True),
}

# The hypotheses that have no acronym, by the name of their declaration.
OTHER_CASES = [
    ("sphericity", structure_case((8, 4), [8], 4, spherical)),
    ("sphericity", structure_case((11, 3, 3), [4, 2, 5], 3, spherical)),
    ("sphericity", structure_case((10, 4, 2, True), [4, 6], 4, spherical, contrasts=True)),
    ("compound_symmetry", structure_case((9, 5), [9], 5, compound)),
    ("compound_symmetry", structure_case((9, 2, 2), [3, 6], 2, compound)),
    ("equal_covariances", box_case()),
    ("equal_covariances", box_case((6, 6), 2)),
    ("independence", given_case()),
    ("independence", given_case(11, (3, 2), 1)),
    ("circularity", circle_case(10, [5], True, (10, [5], True))),
    ("equal_means", (case := means_case("equal", circular, p=5))._replace(sizes=(*case.sizes, "circular"))),
]
