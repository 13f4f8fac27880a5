"""The function through which R calls Python. It returns errors and warnings as data, for R to signal."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any

from .._analyses.catalogue import STATISTIC
from .._core.messages import spelled_as
from .._io.home import home_at
from ..egig._dialogue import console
from .serialize import Serializer
from .spelling import RSpelling
from .values import decode

_UNCLASSED = (object, BaseException, Exception, Warning, UserWarning)


class InterruptError(Exception):
    """The user interrupted a prompt."""


def _condition(problem: BaseException) -> dict[str, Any]:
    """The message, and R's classes: mvlrt_value_error for a ValueError, and so on up its bases."""
    names = (kind.__name__ for kind in type(problem).__mro__ if kind not in _UNCLASSED)
    classes = [
        "mvlrt_" + re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", n).lower() for n in names
    ]
    return {"message": str(problem).replace("\0", "\\0") or type(problem).__name__, "classes": classes}


def _reply(outcome: dict[str, Any], caught: list[warnings.WarningMessage]) -> list[Any]:
    given = [_condition(each.message) for each in caught if isinstance(each.message, Warning)]
    serializer = Serializer()
    return [serializer.whole(outcome | {"warnings": given or None}), serializer.aside]


@cache
def _function(task: str) -> Any:
    module, name = task.split(".")
    return getattr(import_module(f".{module}", __package__), name)


def _statistic(typed: str) -> str:
    """Our name for a statistic that is spelled or shortened as R allows, such as "Hotelling-Lawley"."""
    if typed in STATISTIC.choices:
        return typed
    start = re.sub(r"[-. ]", "_", typed.lower())
    return next((name for name in STATISTIC.choices if start and name.startswith(start)), typed)


def read_standard_input() -> str | None:
    """The next line of the process's input, or None at its end. No byte past the line is taken."""
    line = bytearray()
    try:
        while (byte := os.read(0, 1)) not in (b"", b"\n"):
            line += byte
    except OSError:  # closed
        return None
    return line.decode(errors="replace") if line or byte else None


def connect(ask: Callable[[str], str | bool | None], write: Callable[[str], object]) -> Callable[..., Any]:
    """`call` with R's console. reticulate is slow to pass functions, so they are passed once."""
    return partial(call, ask, write)


def call(
    ask: Callable[[str], str | bool | None],
    write: Callable[[str], object],
    task: str,
    arguments: dict[str, Any],
    workshop: str,
    home: str | None = None,
) -> list[Any]:
    """Run `task`, which is "module.function" in this package.

    The reply is the bytes of a list of its `value`, `error` and `warnings`, and then `Serializer.aside`.
    `ask` gives the line typed, None at the end of the input, or False after an interrupt. `workshop` is R's
    $MVLRT_WORKSHOP_DIR: Python copied the environment when it started, and misses a later Sys.setenv().
    `home` is what ``~`` means in R.
    """

    def answer(prompt: str) -> str:
        line = ask(prompt)
        if line is None:
            raise EOFError
        if not isinstance(line, str):
            raise InterruptError("interrupted at a prompt")
        return line

    if not workshop:
        os.environ.pop("MVLRT_WORKSHOP_DIR", None)
    elif os.environ.get("MVLRT_WORKSHOP_DIR") != workshop:
        os.environ["MVLRT_WORKSHOP_DIR"] = workshop
    with (
        warnings.catch_warnings(record=True) as caught,
        console(answer, write),
        home_at(home),
        spelled_as(RSpelling()),
    ):
        for category in (UserWarning, RuntimeWarning):
            warnings.simplefilter("always", category)
        try:
            given = {name: decode(wire) for name, wire in arguments.items()}
            if isinstance(given.get("statistic"), str):
                given["statistic"] = _statistic(given["statistic"])
            return _reply({"value": _function(task)(**given)}, caught)
        except Exception as error:
            return _reply({"error": _condition(error)}, caught)
