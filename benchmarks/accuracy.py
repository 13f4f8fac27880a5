"""The long accuracy sweep: ``python benchmarks/accuracy.py [--laws N] [--write]``.

It puts N seeded laws of each domain through the properties in tests/support/sweep.py. ``--write`` puts the
tables and the picture in docs/accuracy.md. The exit status is 1 if an error is past the bound.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from pages import DOCS, fill, machine, table
from scipy import optimize
from tqdm import tqdm

import mvlrt_bridge as mv
from mvlrt_bridge._results.approximate_tests import rao_f

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import sweep

BOUND = 1e-12
ERRORS = {
    "Doubles against digits": sweep.against_digits,
    "Long arrays": sweep.interpolated,
    "Quantiles": sweep.inversion,
}


def examine(domain: str, seed: int) -> list[float | None]:
    """The peak error of each property, and the spare digits of the contour, for one law."""
    rng = sweep.generator(domain, seed)
    law = sweep.DOMAINS[domain](rng)
    *errors, spare = (check(law, rng) for check in (*ERRORS.values(), sweep.form_against_contour))
    if not max(errors) < BOUND or (spare is not None and spare < 0):
        print(f"past the bound: {domain}, seed {seed}, {law}: {errors}, {spare}", file=sys.stderr)
    return [*errors, spare]


def peaks(laws: int) -> tuple[str, bool]:
    rows, passed = [], True
    with ProcessPoolExecutor() as pool:
        for domain in sweep.DOMAINS:
            results = list(tqdm(pool.map(examine, [domain] * laws, range(laws)), domain, laws, disable=None))
            worst = np.max([result[:-1] for result in results], axis=0)
            spare = [result[-1] for result in results if result[-1] is not None]
            passed &= bool(worst.max() < BOUND) and min(spare, default=0) >= 0
            agreement = f"{min(spare):+.0f} ({len(spare)} laws)" if spare else "no residues"
            rows.append([domain, laws, *(f"{error:.1e}" for error in worst), agreement])
    return table(["Domain", "Laws", *ERRORS, "Contour against residues"], rows), passed


def true_size(p: int, h: int, e: int, level: float = 0.05) -> float:
    """How often Rao's F, used at `level`, rejects a true hypothesis."""
    law = mv.Wilks(p, h, e).negative_log()
    exact = law.isf(level)
    critical = optimize.brentq(
        lambda w: rao_f(p, h, e, False, -w).log10_pvalue - np.log10(level), exact / 10, exact * 10, rtol=1e-12
    )
    return float(law.sf(critical))


def sizes() -> str:
    cases = [
        (2, 5, 10),
        (4, 5, 42),
        (4, 5, 10),
        (10, 10, 100),
        (10, 10, 20),
        (7, 7, 7),
        (30, 10, 189),
        (30, 30, 35),
    ]
    rows = [[*case, f"{true_size(*case):.1%}", f"{true_size(*case, 1e-6) / 1e-6:,.2f}"] for case in cases]
    return table(["p", "h", "e", "True size of the 5% test", "True size at 1e-6, over 1e-6"], rows)


def picture() -> Figure:
    figure = Figure(figsize=(9.5, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    spare = np.unique(np.geomspace(1, 301, 40).astype(int))
    for p, h in ((3, 3), (4, 5), (7, 7), (15, 15)):
        errors = (p - 1 + spare).tolist()
        left.plot(spare, [100 * true_size(p, h, e) for e in errors], label=f"p = {p}, h = {h}")
        right.plot(spare, [true_size(p, h, e, 1e-6) / 1e-6 for e in errors])
    left.set(title="Rao's F at the 5% level", ylabel="true size, %", ylim=(0, None))
    right.set(title="Rao's F at the 1e-6 level", ylabel="true size / nominal size", yscale="log")
    for axes, nominal in ((left, 5), (right, 1)):
        axes.axhline(nominal, color="grey", linestyle=":", zorder=0)
        axes.set(xscale="log", xlabel="spare error degrees of freedom, e - p + 1")
        axes.spines[["top", "right"]].set_visible(False)
    left.legend(frameon=False)
    return figure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--laws", type=int, default=30, help="laws drawn from each domain (default 30)")
    parser.add_argument("--write", action="store_true", help="update docs/accuracy.md and its picture")
    options = parser.parse_args()
    errors, passed = peaks(options.laws)
    sections = {"peaks": errors, "machine": machine("numpy", "scipy", "python-flint"), "sizes": sizes()}
    for section, text in sections.items():
        print(text, end="\n\n")
        if options.write:
            fill("accuracy.md", section, text)
    if options.write:
        picture().savefig(DOCS / "images" / "rao.png", dpi=110)
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
