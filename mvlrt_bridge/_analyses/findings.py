"""From a declared hypothesis and clean samples to what a `Result` needs."""

from functools import partial
from typing import Any

from .._data.samples import Samples
from .._hypotheses.forms import Hypothesis, Linear
from .._results.approximate_tests import box_chi_square, partial_eta_squared, rao_f


def findings(name: str, hypothesis: Hypothesis, samples: Samples, screen: bool = False) -> dict[str, Any]:
    """Run the test, and give the keywords of its `Result`. `screen` is as in `Hypothesis.log_statistic`."""
    law = hypothesis.law(samples.is_complex)
    log_statistic = hypothesis.log_statistic(samples.summaries, screen)
    found = {
        "name": name + ", complex data" * samples.is_complex,
        "statement": hypothesis.statement,
        "log_statistic": log_statistic,
        "distribution": law,
        "nobs": samples.nobs,
        "variables": samples.variables,
        "group_sizes": samples.group_sizes,
        "dropped": samples.dropped,
        # A stack has no plots of its samples, so its result need not hold on to them.
        "samples": samples.summaries if isinstance(log_statistic, float) else (),
    }
    if isinstance(hypothesis, Linear) and hypothesis.is_wilks:
        p, h = hypothesis.pattern.width, hypothesis.h
        found["approximation"] = partial(rao_f, p, h, hypothesis.e, samples.is_complex)
        found["effect_size"] = partial_eta_squared(p, h, log_statistic)
    else:
        found["approximation"] = partial(
            box_chi_square, hypothesis.alternative, hypothesis.null, samples.is_complex
        )
    return found
