"""The incomplete Beta integral in balls, with its own relative accuracy, at any size of p and q.

    B(p, q; t) = integral from 0 to t of y^(p-1) (1-y)^(q-1) dy,    c = 1 - t

The part on the far side of the mean is summed, and the other is what it leaves of the whole. There are
two series, whose terms start at 1 and change by the ratios r_n:

    B = t^p c^q / p      * sum,    r_n = t (p + q + n) / (p + 1 + n)
    B = t^p c^(q-1) / p  * sum,    r_n = (t / c) (q - 1 - n) / (p + 1 + n)

The first has positive terms, and serves for t <= 1/2. The second, from integration by parts, serves above
that if its terms vanish before they grow again. If they do not, c is small, and the other part is summed.
"""

from __future__ import annotations

from flint import arb, ctx

# Below this p + q, Arb sums the first series more quickly. Far above, it takes many more terms than needed.
_SMALL = 500


def incomplete_beta(p: arb, q: arb, t: arb, c: arb) -> arb:
    """The integral over 0 .. t, at the working precision."""
    if t * q > c * p:  # t is past the mean
        upper = _far_part(q, p, c, t)
        return _positive_series(p, q, t, c) if upper is None else _whole(p, q) - upper
    lower = _far_part(p, q, t, c)
    return _whole(p, q) - _positive_series(q, p, c, t) if lower is None else lower


def _whole(p: arb, q: arb) -> arb:
    return (p.lgamma() + q.lgamma() - (p + q).lgamma()).exp()


def _far_part(p: arb, q: arb, t: arb, c: arb) -> arb | None:
    """The integral up to a t below the mean, or None if its series does not serve."""
    return _by_parts(p, q, t, c) if t > 0.5 else _positive_series(p, q, t, c)


def _positive_series(p: arb, q: arb, t: arb, c: arb) -> arb:
    """The ratios tend monotonically to t, so a geometric series bounds the rest."""
    if p + q < _SMALL:
        return t**p * c**q / p * t.hypgeom([p + q, 1], [p + 1])
    top, bottom, term, total = t * (p + q), p + 1, arb(1), arb(0)
    negligible = arb(2) ** -ctx.prec
    while True:
        for _ in range(8):
            total += term
            term *= top / bottom
            top, bottom = top + t, bottom + 1
        ratio = t.max(top / bottom)
        if ratio < 1 and term.mid() < negligible * total.mid():
            return t**p * c**q / p * (total + arb(0, (term / (1 - ratio)).abs_upper()))


def _by_parts(p: arb, q: arb, t: arb, c: arb) -> arb | None:
    """What is left after n terms is a multiple of B(p + n, q - n; t), at most term / (1 - max(r_n, 0))."""
    odds = t / c
    top, bottom, term, total = odds * (q - 1), p + 1, arb(1), arb(0)
    negligible = arb(2) ** -ctx.prec
    while True:
        ratio = top / bottom
        if abs(term.mid()) < negligible:
            return t**p * c ** (q - 1) / p * (total + arb(0, (term / (1 - ratio.max(0))).abs_upper()))
        if ratio < -0.9:
            return None
        total += term
        term *= ratio
        top, bottom = top - odds, bottom + 1
