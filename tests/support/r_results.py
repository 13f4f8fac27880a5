"""What R gave for its own data sets: see scripts/record_r_results.R."""

import json
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
R_RESULTS = json.loads((ROOT / "reference_values" / "r-results.json").read_text())


def r_data(name):
    return pd.DataFrame(R_RESULTS["data"][name])


def example(name):
    return pd.read_csv(ROOT / "examples" / f"{name}.csv")
