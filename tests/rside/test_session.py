"""The entry that R calls, without R. The R package's own tests run both halves together."""

import os
import struct

import pytest
import rdata

from mvlrt_bridge._rside.session import call

NAN = float("nan")


def read(part):
    """By a reader that is not ours."""
    return rdata.conversion.convert(rdata.parser.parse_data(bytes(part), extension=".rds"))


def numbers(*items):
    return {"kind": "typed", "items": [str(item) for item in items]}


def frame(**columns):
    wires = [bytearray(struct.pack(f"{len(values)}d", *values)) for values in columns.values()]
    return {"kind": "frame", "columns": wires, "names": list(columns), "rows": [], "nrow": len(wires[0]) // 8}


def run(task, ask=lambda prompt: None, **arguments):
    printed = []
    reply = call(ask, printed.append, task, arguments, os.environ.get("MVLRT_WORKSHOP_DIR", ""))
    return reply, "".join(printed)


def test_an_exact_argument_gives_an_exact_result():
    x = {"kind": "mpfr", "wholes": ["3"], "powers": [-5000.0]}
    sizes = {"n": numbers(7), "p": numbers(1), "q": numbers(3)}  # Beta(2, 1)
    reply, printed = run("workspace.run", name="CDFEqMeanVecR", x=x, **sizes)
    assert list(read(reply[1][0])["hex"]) == ["9p-10000"]
    assert printed == "4.511135474e-3010 \n"


def test_warnings_outlive_an_error():
    reply, _ = run("analyses.run", test="zero_means", data=frame(a=[1, NAN], b=[2, 3]))
    (warning,) = read(reply[0])["warnings"]
    assert list(warning["classes"]) == ["mvlrt_data_warning"]
    assert warning["message"][0].startswith("1 of 2 rows dropped")
    assert list(read(reply[0])["error"]["classes"]) == ["mvlrt_value_error"]


@pytest.mark.parametrize(
    ("line", "classes"),
    [
        (None, ["mvlrt_missing_answer_error", "mvlrt_value_error", "mvlrt_eof_error"]),
        (False, ["mvlrt_interrupt_error"]),
    ],
)
def test_a_prompt_without_an_answer(line, classes):
    reply, _ = run("workspace.run", lambda prompt: line, name="ReadFileR", file=frame(a=[1, 2]))
    assert list(read(reply[0])["error"]["classes"]) == classes


def test_a_message_is_spelled_for_r_and_leaves_a_users_labels_alone():
    data = frame(**{"True": [1, 2, NAN, 4], "b": [2, 1, 5, 3]})
    reply, _ = run("analyses.run", test="zero_means", data=data, missing="raise")
    (message,) = read(reply[0])["error"]["message"]
    assert "'True'" in message
    assert 'missing = "drop"' in message
