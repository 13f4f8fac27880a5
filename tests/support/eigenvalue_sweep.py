"""Random laws of Pillai, Hotelling-Lawley and Roy, and the properties that each must have.

The tests run a few, and benchmarks/accuracy.py runs many. Each property returns its peak relative error,
in the centre and in both tails down to 1e-30.
"""

import itertools
import math

import numpy as np
from scipy.special import expit, log_expit, logsumexp

import mvlrt_bridge as mv

from .joint_law import WEIGHTS, JointLaw, panels
from .sweep import FUNCTIONS, spread

LAWS = (mv.Pillai, mv.HotellingLawley, mv.Roy)
# The ranges of min(p, h), of |p - h| + 1, and of e - p + 1.
DOMAINS = {
    "s to 5, e - p to 10": ((2, 5), (1, 30), (1, 11)),
    "s to 5, e to 1e6": ((2, 5), (1, 1000), (10, 10**6)),
    "s from 6 to 30, e - p to 100": ((6, 30), (1, 100), (1, 101)),
    "s from 6 to 30, e to 1e6": ((6, 30), (1, 1000), (100, 10**6)),
}
# A double places Pillai's trace no better than 1e-16 s, which nearer than this to s would count as error.
EDGE = 1e-3


def draw(kind, domain, seed):
    """A law of a domain, and the random numbers to try it with."""
    rng = np.random.default_rng([list(DOMAINS).index(domain), seed])
    s, apart, spare = (spread(rng, *ends) for ends in DOMAINS[domain])
    p, h = rng.permutation([s, s - 1 + apart]).tolist()
    return kind(p, h, p - 1 + spare, complex=rng.random() < 0.4), rng


def points(law, rng):
    """Three points below the median and three above, in order."""
    tails = np.array([rng.uniform(0.05, 0.5), 10 ** -rng.uniform(2, 20), 1e-30])
    highest = law.support()[1] * (1 - EDGE)
    return np.minimum([*law.ppf(tails)[::-1], *law.isf(tails)], highest)


def to_line(law, x):
    return np.log(x / (1 - x / law.support()[1]))


def from_line(law, y):
    """x, and the log of its derivative."""
    s = law.support()[1]
    if s == math.inf:
        return np.exp(y), y
    return s * expit(y - math.log(s)), y + 2 * log_expit(math.log(s) - y)


def log_integral(law, log_function, centre, low=-np.inf, high=np.inf):
    """Of the density times exp(log_function), on panels that widen from `centre` until it has died away."""

    def log_integrand(y):
        x, log_slope = from_line(law, y)
        return np.where(x < law.support()[1], law.logpdf(x) + log_slope + log_function(x), -np.inf)

    start, edges = to_line(law, centre), []
    top = log_integrand(start)
    for side, end in ((-1, low), (1, high)):
        y, width = start, 0.1 / (1 + (law.p * law.df_hypothesis) ** 0.75)
        while side * (end - y) > 0 and log_integrand(y) > top - 32:
            y, width = y + side * width, 1.4 * width
            edges.append(y)
    knots = to_line(law, np.arange(1, law.support()[1])) if isinstance(law, mv.Pillai) else []
    if len(knots) < 6:  # with more, the density is smooth enough at each
        edges += [knot + side * 4.0**-j for knot in knots for side in (-1, 0, 1) for j in range(1, 16)]
    y, halves = panels(np.unique(np.clip([start, *edges], low, high)))
    return logsumexp(log_integrand(y), b=halves * WEIGHTS)


def against_joint_law(law, rng):
    """The density against integrals over all the eigenvalues.

    Roy's is compared at each point. For a trace T, E[exp(z T)] is compared, with the z that moves the mode
    to the point. For the Hotelling-Lawley trace that mean is infinite unless the point is below the mode.
    """
    joint, errors = JointLaw.of(law), []
    for x in points(law, rng):
        if isinstance(law, mv.Roy):
            errors.append(law.logpdf(x) - joint.log_density_of_largest(x))
            continue
        z = -np.diff(law.logpdf([x * (1 - 1e-6), x]))[0] / (1e-6 * x)
        if z < 0 or isinstance(law, mv.Pillai):
            share, each = x / joint.s, expit if isinstance(law, mv.Pillai) else np.exp
            right = joint.log_mean(lambda y, z=z, share=share, each=each: z * (each(y) - share))
            errors.append(log_integral(law, lambda t, z=z, x=x: z * (t - x), x) - right)
    return float(np.abs(errors).max())


def tails_against_density(law, rng):
    """Each small tail against the integral of the density."""
    lower, upper = np.split(points(law, rng), 2)
    errors = [law.logcdf(x) - log_integral(law, np.zeros_like, x, high=to_line(law, x)) for x in lower]
    if isinstance(law, mv.Pillai):  # near s, by the law of s - V
        s, a, b, beta = JointLaw.of(law)
        mirror = mv.Pillai(s, 2 * (b + 1) / beta + s - 1, 2 * (a + 1) / beta + s - 1, law.complex)
        rights = [
            log_integral(mirror, np.zeros_like, s - x, high=to_line(law, s - x)) for x in upper[upper > s / 2]
        ]
        errors += list(law.logsf(upper[upper > s / 2]) - rights)
        upper = upper[upper <= s / 2]
    errors += [law.logsf(x) - log_integral(law, np.zeros_like, x, low=to_line(law, x)) for x in upper]
    return float(np.abs(errors).max())


def against_digits(law, rng):
    """The upper tail at 1e-30 in doubles against ``digits=``; None where that has no method in reach."""
    x = law.isf(1e-30)
    try:
        return abs(float(law.sf(x, digits=15) / law.sf(x) - 1))
    except mv.AccuracyError:
        return None


def arrays_and_quantiles(law, rng):
    """Long arrays against single points, and the tails at their own quantiles."""
    marks = to_line(law, points(law, rng))
    x = from_line(law, np.concatenate([rng.uniform(*ends, 500) for ends in itertools.pairwise(marks)]))[0]
    picked, errors = rng.integers(len(x), size=15), []
    for name in FUNCTIONS:
        errors += list(getattr(law, name)(x)[picked] - getattr(law, name)(x[picked]))
    q = 10 ** -rng.uniform(0, 30, 4)
    for quantile, log_tail in ((law.ppf, law.logcdf), (law.isf, law.logsf)):
        inside = quantile(q) < law.support()[1] * (1 - EDGE)
        errors += list(log_tail(quantile(q[inside])) - np.log(q[inside]))
    return float(np.abs(errors).max())
