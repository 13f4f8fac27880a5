"""The program that holds R, through rpy2. It answers pickled requests, which hold only built-in types.

R is not thread-safe, has one working directory and cannot be interrupted reliably, so it gets a process
to itself. This file is run as a script, and imports nothing of the package.
"""

from __future__ import annotations

import os
import pickle
import queue
import sys
import threading
from pathlib import Path
from typing import IO, Any


class _Session:
    """The functions of _session.R, with Python values going in and coming out."""

    def __init__(self, rinterface: Any, libraries: list[str]) -> None:
        self._ri = rinterface
        if libraries:
            rinterface.baseenv[".libPaths"](rinterface.StrSexpVector(libraries))
        source = Path(__file__).with_name("_session.R").read_text(encoding="utf-8")
        self._load, self._call, self._join_mpfr, self._get = rinterface.evalr(source)

    def load(self, path: str) -> tuple[dict[str, tuple[str, ...]], tuple[str, ...]]:
        names, arguments, versions = self._load(self._ri.StrSexpVector([path]))
        return dict(zip(names or (), map(tuple, arguments), strict=True)), tuple(versions)

    def call(self, name: str, arguments: list[tuple[str, Any]], answers: list[str]) -> tuple[Any, ...]:
        strings = self._ri.StrSexpVector
        values = self._ri.baseenv["list"](*(self._to_r(*value) for _, value in arguments))
        labels = strings([label for label, _ in arguments])
        status, value, seconds, printed, warned, left = self._call(
            strings([name]), values, labels, strings(answers)
        )
        output = bytes(list(printed)).decode(errors="replace")
        return status[0], self._from_r(value), seconds[0], output, tuple(warned), left[0]

    def _to_r(self, kind: str, items: Any = (), shape: tuple[int, ...] = ()) -> Any:
        ri = self._ri
        if kind == "null":
            return ri.NULL
        if kind == "function":
            return self._get(ri.StrSexpVector([items]))
        if kind == "list":
            return ri.baseenv["list"](*(self._to_r(*item) for item in items))
        if kind == "mpfr":
            wholes, powers, bits = items
            return self._join_mpfr(ri.StrSexpVector(wholes), ri.IntSexpVector(powers), bits)
        vector = {
            "logical": ri.BoolSexpVector,
            "double": ri.FloatSexpVector,
            "complex": ri.ComplexSexpVector,
            "text": ri.StrSexpVector,
        }[kind](items)
        return ri.baseenv["array"](vector, ri.IntSexpVector(shape)) if len(shape) > 1 else vector

    def _from_r(self, encoded: Any) -> tuple[Any, ...]:
        kind = encoded[0][0]
        if kind == "null":
            return (kind,)
        if kind in ("list", "frame"):
            return kind, [self._from_r(item) for item in encoded[1]], (), tuple(encoded[3])
        items = [tuple(item) for item in encoded[1]] if kind == "mpfr" else list(encoded[1])
        return kind, items, tuple(encoded[2])


def _start_r() -> Any:
    from rpy2.rinterface_lib import callbacks, embedded

    embedded.set_initoptions(("rpy2", "--quiet", "--no-save", "--no-restore", "--no-init-file"))
    callbacks.consoleread = lambda prompt: ""
    from rpy2 import rinterface

    rinterface.initr(interactive=False)
    return rinterface


def _listen(requests: IO[bytes], pending: queue.SimpleQueue[Any]) -> None:
    try:
        while True:
            pending.put(pickle.load(requests))
    finally:
        # The parent has gone, and R may be in a loop that never ends.
        os._exit(0)


def main() -> None:
    # R's console must not read or write the pipes.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    pending: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, pending), daemon=True).start()

    objects: dict[str, Any] = {}
    steps = {
        "path": lambda paths: sys.path.__setitem__(slice(None), paths),
        "rpy2": lambda: objects.update(rinterface=_start_r()),
        "Rmpfr": lambda libraries: objects.update(session=_Session(objects["rinterface"], libraries)),
        "load": lambda *arguments: objects["session"].load(*arguments),
        "call": lambda *arguments: objects["session"].call(*arguments),
    }
    while True:
        step, arguments = pending.get()
        try:
            reply = True, steps[step](*arguments)  # type: ignore[operator]
        except Exception as error:  # an rpy2 that does not suit R raises ffi.error, not ImportError
            reply = False, str(error).strip() or type(error).__name__
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    main()
