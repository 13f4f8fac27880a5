"""Any bytes give a table or a clear error. For a longer run, set MVLRT_FUZZ_EXAMPLES."""

import os
import warnings

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mvlrt_bridge import DataWarning, read_table

EXAMPLES = int(os.environ.get("MVLRT_FUZZ_EXAMPLES", "100"))
fuzz = settings(
    max_examples=EXAMPLES,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

CELLS = [
    *(
        "1",
        "0",
        "2",
        "-2.5",
        "3,5",
        "1,234",
        "1.234,5",
        "1e999",
        "9" * 30,
        "1+2i",
        "(1-2j)",
        "inf",
        "NA",
        "",
        ".",
    ),
    *(
        "a",
        "b",
        "l",
        "y1",
        "Total",
        "Sample 1",
        "#",
        "# a",
        '"',
        '"a b"',
        "sep=;",
        "é",
        "\u2212",
        "²",
        "12%",
        "\0",
    ),
]
DELIMITERS = st.sampled_from([",", ";", "\t", " ", "|"])
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "transpose": st.booleans(),
        "header": st.booleans(),
        "decimal": st.sampled_from(".,"),
        "delimiter": DELIMITERS,
        "skip_lines": st.lists(st.integers(1, 4), max_size=2),
    },
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def check(path, content, **options):
    path.write_bytes(content)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        try:
            table = read_table(path, **options)
        except ValueError as error:
            # Each of the reader's own messages starts so; one that leaks from Python or NumPy does not.
            starts = ("it ", "line ", "row ", "column ", "no numeric", "the table", "after line")
            assert str(error).removeprefix(f"{path.name}: ").startswith(starts), error
        else:
            assert len(table) > 0
            assert table.columns.is_unique


@fuzz
@given(st.binary(max_size=200), st.sampled_from(["txt", "gz", "xlsx", "parquet", "sav", "dta", "rds"]))
def test_any_bytes(folder, content, suffix):
    check(folder / f"data.{suffix}", content)


@fuzz
@given(st.data(), st.integers(1, 4), DELIMITERS, OPTIONS)
def test_anything_like_a_table(folder, data, width, delimiter, options):
    cell = st.sampled_from(CELLS[:4]) | st.sampled_from(CELLS)
    row = st.lists(cell, min_size=width, max_size=width) | st.lists(cell, max_size=5)
    rows = data.draw(st.lists(row, max_size=8))
    check(folder / "data.txt", "\n".join(map(delimiter.join, rows)).encode(), **options)


@fuzz
@given(st.data(), st.integers(1, 4), DELIMITERS, st.booleans(), st.booleans())
def test_an_ordinary_table_comes_back_as_it_was(folder, data, width, delimiter, labelled, comma):
    number = st.floats(allow_nan=False, allow_infinity=False) | st.integers(-999, 999)
    rows = data.draw(st.lists(st.lists(number, min_size=width, max_size=width), min_size=2, max_size=8))
    frame = pd.DataFrame(rows, columns=[f"y{j}" for j in range(width)])
    if labelled:
        frame.insert(data.draw(st.integers(0, width)), "g", ["a", "a", *"bcbcbc"][: len(frame)])
    decimal = "," if comma and delimiter == ";" and frame.shape[1] > 1 else "."
    frame.to_csv(folder / "data.txt", sep=delimiter, decimal=decimal, index=False)
    assert read_table(folder / "data.txt").to_dict("list") == frame.to_dict("list")
