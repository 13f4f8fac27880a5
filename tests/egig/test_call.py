"""mvlrt call."""

import numpy as np
import pytest
from click.testing import CliRunner

from mvlrt_bridge._cli.main import main


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = np.random.default_rng(0).normal(size=(24, 3)).tolist()
    lines = [f"{a},{b},{c},{'abc'[i // 8]}\n" for i, (a, b, c) in enumerate(rows)]
    (tmp_path / "d.csv").write_text("y1,y2,y3,g\n" + "".join(lines))


def call(words, typed=""):
    return CliRunner().invoke(main, ["call", *words.split()], input=typed)


@pytest.mark.parametrize(
    ("words", "printed"),
    [
        ("CDFEqMeanVecR 12 4 3 0.209951", "0.1788105357"),
        ("CDFEqMeanVecR 12 4 3 0.209951 20", "0.17881053570087673833"),
        ("CDFEqMeanVecR x=0.209951 12 --q 3 4 --pd=20", "0.17881053570087673833"),
        ("QuantEqMeanVecR 12 4 3 c(0.05,0.01) 10^-11 _ None", "0.11898454594\n0.062513225414"),
        ("CDFIndR 1599 4,4,3 0.05798291165", "9.883470001e-939"),
        ("CDFIndR 1599 [4,4,3] 0.05798291165", "9.883470001e-939"),
        # Beta(1, 1): every digit typed comes back.
        ("CDFEqMeanVecR 5 2 2 0.1234567890123456789012345 25", "0.1234567890123456789012345"),
        ("SetParEqMeanVecCS 20 4 3", "shapes: 2 1 1\nrates: 8.5 53/6 55/6"),
        ("GIGcdf 1:2 3,5 0.7 14", "0.55171984935321"),
        ("PvalDataEqMeanVecR d.csv group=g prec=8 --quiet", "0.69029725"),
        ("PvalDataEqMeanVecR d.csv _ _ 8 answers=1;4 quiet=TRUE", "0.69029725"),
        (
            "PvalDataEqMeanVecR d.csv _ _ 8 group=4 variables=y3,y1,y2 observations=1:8;; --quiet",
            "0.69029725",
        ),
    ],
)
def test_results_show_the_digits_asked(words, printed):
    result = call(words)
    assert (result.exit_code, result.stdout) == (0, printed + "\n")


def test_questions_are_asked_on_standard_input():
    result = call("PvalDataEqMeanVecR d.csv pd=8 prec=8", "1\n4\n")
    assert result.stdout.splitlines()[-2:] == [
        "Computed value of Lambda:  0.82266283 ",
        "p-value:  0.69029725 ",
    ]


def test_a_published_fault_warns_on_standard_error():
    result = call("PvalDataCircMeanOddp d.csv variables=1:3")
    assert "Corrected p-value" in result.stdout
    assert result.stderr.startswith("warning: PvalDataCircMeanOddp returns the published")
    assert call("PvalDataCircMeanOddp d.csv variables=1:3 --corrected").stderr == ""


def test_readers_help_and_the_list():
    rows = call("ReadFile1sR d.csv variables=2 observations=1,3").stdout.split()
    assert list(map(float, rows)) == np.random.default_rng(0).normal(size=(24, 3))[[0, 2], 1].tolist()
    assert call("EGIG_help ReadFileR").stdout.startswith("ReadFileR(file, ind=0, ind2=0)\n")
    assert "\nQuantGIGaut(r, l, q, ini=10, eps=1e-06, prec=15)\n" in call("--list").stdout


def test_a_plot_goes_to_a_file(tmp_path):
    assert call("PlotPDFIndR 30 2,3 0.05 --plot density.png").exit_code == 0
    assert (tmp_path / "density.png").read_bytes().startswith(b"\x89PNG")
    assert call("PlotCDFOutR 12 2 1").stdout == "PlotCDFOutR.png\n"
    assert "already there" in call("PlotCDFOutR 12 2 1").stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "--list"),
        ("CDFEqMeanVec 12 4 3 0.2", "did you mean CDFEqMeanVec"),
        ("CDFEqMeanVecR 12 4 3", "'x'"),
        ("CDFEqMeanVecR 12 4 3 -0.2", "between 0 and 1"),
        ("CDFEqMeanVecR 12 four 3 0.2", "whole number"),
        ("CDFEqMeanVecR 12 4 3 0.2 10 150 1", "too many"),
        ("CDFEqMeanVecR 12 4 3 0.2 --digits 3", "no argument 'digits'"),
        ("CDFEqMeanVecR 12 4 3 0.2 --pd", "one value"),
        ("CDFEqMeanVecR 12 4 3 0.2 --plot a.png", "plot functions"),
        ("CDFIndR 30 1:1e12 0.2", "more than"),
        ("PvalDataEqMeanVecR d.csv", "pass group="),
        ("PvalDataEqMeanVecR absent.dat", "absent.dat"),
    ],
)
def test_bad_input_is_one_line_and_status_two(words, message):
    result = call(words)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert message in result.stderr
