"""The names, signatures and help; and the files generated from them."""

import inspect
import pickle
import re
import runpy
from pathlib import Path

import pytest

from mvlrt_bridge import egig
from mvlrt_bridge._hypotheses.acronyms import ACRONYMS

ROOT = Path(__file__).parents[2]
SIGNATURES = (ROOT / "reference_values" / "signatures.txt").read_text().split()
R_DEFAULTS = {
    "10^-11": 1e-11,
    "10^-6": 1e-6,
    "10^-16": 1e-16,
    "1/8": 0.125,
    "1/2": 0.5,
    '""': "",
    "c()": None,
}


def own_parameters(name):
    listed = inspect.signature(getattr(egig, name)).parameters.values()
    return [(p.name, p.default) for p in listed if p.kind is p.POSITIONAL_OR_KEYWORD]


def test_every_signature_is_the_workspaces():
    assert len(SIGNATURES) == 317
    for line in SIGNATURES:
        name, listed = re.fullmatch(r"(\w+)\((.*)\)", line).groups()
        expected = []
        for argument in listed.split(","):
            key, _, text = argument.partition("=")
            default = (
                R_DEFAULTS[text] if text in R_DEFAULTS else float(text) if text else inspect.Parameter.empty
            )
            expected.append((key, default))
        assert own_parameters(name) == expected, name


def test_a_star_import_gives_every_name_and_nothing_else():
    namespace = {}
    exec("from mvlrt_bridge.egig import *", namespace)
    prefixes = ("PDF", "CDF", "Pval", "Quant", "PlotPDF", "PlotCDF", "PvalData", "SetPar")
    expected = {prefix + name for prefix in prefixes for name in ACRONYMS}
    expected |= {line.split("(")[0] for line in SIGNATURES} | {"PublishedValueWarning"}
    assert len(ACRONYMS) == 49
    assert set(namespace) - {"__builtins__"} == expected == {name for name in dir(egig) if name[0] != "_"}


@pytest.mark.parametrize(
    ("added", "sibling"),
    [
        ("PvalDataInd2C", "PvalDataInd2R"),
        ("PvalDataInd2Cp", "PvalDataInd2Rp"),
        ("PvalDataIndC", "PvalDataIndR"),
        ("PvalDataCompSymEqC0", "PvalDataCompSymEqR"),
        ("PvalDataProfParSph", "PvalDataProfParCirc"),
        ("PlotPDFInd2Cp", "PlotPDFInd2Rp"),
        ("QuantProfParCirc", "QuantProParCirc"),
    ],
)
def test_a_function_that_the_workspace_lacks_follows_its_sibling(added, sibling):
    assert own_parameters(added) == own_parameters(sibling)


def test_help_comes_by_function_or_by_name(capsys):
    lines = egig.EGIG_help(egig.PvalDataOutR)
    assert lines == egig.EGIG_help("PvalDataOutR")
    assert lines[0] == "PvalDataOutR(file, kv, index1=0, index2=0, prec=10, pd=10, transp=0)"
    assert "not outliers" in repr(lines)
    assert capsys.readouterr().out == ""
    with pytest.raises(ValueError, match="did you mean PvalDataOutR"):
        egig.EGIG_help("pvaldataoutr")


def test_each_docstring_explains_each_argument():
    for name in set(egig.__all__) - {"PublishedValueWarning"}:
        function = getattr(egig, name)
        for argument in inspect.signature(function).parameters:
            assert re.search(rf"^{argument}( : .*)?\n    \S", function.__doc__, re.MULTILINE), (
                name,
                argument,
            )


def test_functions_pickle_for_other_processes():
    assert pickle.loads(pickle.dumps(egig.CDFIndR)) is egig.CDFIndR


@pytest.mark.parametrize(
    ("args", "kwargs", "message"),
    [
        ((12, 4, 3), {}, "'x' of CDFEqMeanVecR.* is missing"),
        ((12, None, 3, 0.2), {}, "'p' of"),
        ((12, 4, 3, 0.2, 10, 150, 1), {}, "too many"),
        ((12, 4, 3, 0.2), {"n": 12}, "twice"),
        ((12, 4, 3, 0.2), {"digits": 12}, "no argument 'digits'"),
    ],
)
def test_a_wrong_call_is_a_type_error(args, kwargs, message):
    with pytest.raises(TypeError, match=message):
        egig.CDFEqMeanVecR(*args, **kwargs)


def test_the_stub_and_the_table_of_tests_are_current():
    for target, text in runpy.run_path(str(ROOT / "scripts" / "generate_egig.py"))["TARGETS"].items():
        assert (ROOT / target).read_text(encoding="utf-8") == text(), "run scripts/generate_egig.py"
