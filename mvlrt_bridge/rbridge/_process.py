"""Starting, asking and stopping the process that holds R."""

from __future__ import annotations

import contextlib
import importlib.util
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import weakref
from pathlib import Path
from typing import Any

from . import _remedies
from ._errors import RUnavailableError, WorkspaceError, WorkspaceTimeout

START_SECONDS = 120.0


class RProcess:
    """R with Rmpfr, in a working directory that is removed with it. For one thread at a time."""

    def __init__(self) -> None:
        if _remedies.r_program() is None:
            raise _unavailable("R", "")
        if importlib.util.find_spec("rpy2") is None:
            raise _unavailable("rpy2", "it is not installed")
        self.directory = Path(tempfile.mkdtemp(prefix="mvlrt-r-"))
        self._log = self.directory / "console.log"
        with self._log.open("wb") as log:
            self._child = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("_worker.py"))],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=self.directory,
                # Messages in English, because the cross-check recognises some of them.
                env=os.environ | {"TMPDIR": str(self.directory), "LANGUAGE": "en"},
            )
        self.close = weakref.finalize(self, _stop, self._child, self.directory, os.getpid())
        paths = [str(Path(entry).absolute()) for entry in sys.path]
        # This R reads no profile, which might change the workspace's answers, so it is told the libraries.
        for step, arguments in (("path", (paths,)), ("rpy2", ()), ("Rmpfr", (_remedies.r_libraries(),))):
            try:
                self.ask(step, *arguments, timeout=START_SECONDS)
            except WorkspaceError as error:
                self.close()
                raise _unavailable(step, str(error)) from None

    @property
    def usable(self) -> bool:
        """Whether it still runs, as a child of this process: a fork must not share the pipes."""
        return self.close.alive and self._child.poll() is None

    def ask(self, step: str, *arguments: object, timeout: float | None) -> Any:
        """One request and its reply. Past the time limit, or at Ctrl-C, the process is ended."""
        requests, replies = self._child.stdin, self._child.stdout
        assert requests is not None and replies is not None
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self._child.kill()

        timer = threading.Timer(min(timeout or threading.TIMEOUT_MAX, threading.TIMEOUT_MAX), expire)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump((step, arguments), requests)
            requests.flush()
            succeeded, reply = pickle.load(replies)
        except (EOFError, pickle.UnpicklingError, BrokenPipeError):
            last_words = self._log.read_text(errors="replace").strip()[-500:]
            self.close()
            if expired.is_set():
                raise WorkspaceTimeout(f"gave no answer within {timeout:g} s") from None
            raise WorkspaceError(f"R ended unexpectedly. {last_words}".strip()) from None
        except BaseException:
            self.close()
            raise
        finally:
            timer.cancel()
        if not succeeded:
            raise WorkspaceError(reply)
        return reply


def _stop(child: subprocess.Popen[bytes], directory: Path, owner: int) -> None:
    if os.getpid() != owner:
        return
    with contextlib.suppress(BrokenPipeError), child:
        child.kill()
    shutil.rmtree(directory, ignore_errors=True)


def _unavailable(part: str, reason: str) -> RUnavailableError:
    version = _remedies.r_version()
    if version is None:
        return RUnavailableError(f"R was not found. Run: {_remedies.install_r()}", name="R")
    remedy = _remedies.install_r_package(part) if part == "Rmpfr" else _remedies.install_rpy2(version)
    shown = ".".join(map(str, version))
    reason = " ".join(reason.split())
    return RUnavailableError(f"{part} cannot be used with R {shown} ({reason}). Run: {remedy}", name=part)
