"""The checks behind ``mvlrt doctor``."""

from __future__ import annotations

import hashlib
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from .._data import workshop
from . import _remedies
from ._errors import RUnavailableError
from ._process import RProcess

_REQUIREMENT = re.compile(r"""([\w.-]+)(?:>=([\d.]+))?[^;]*(?:;.*extra == ['"](\w+)['"])?""")
_SECTIONS = {None: "Python packages (required)", "files": "Readers of Excel, Parquet, SPSS and R files"}
_WORKSHOP = "The workshop's files (for mvlrt slides and mvlrt crosscheck)"
_PYTHON_CALLS_R = "Python calls R (for mvlrt crosscheck)"
_R_CALLS_PYTHON = "R calls Python (for library(mvlrt))"
_R_PACKAGES = ("Rmpfr", "reticulate", "mvlrt")
_R_VERSIONS = "for (p in commandArgs(TRUE)) try(cat(p, format(packageVersion(p)), '\\n'), silent = TRUE)"


class Finding(NamedTuple):
    """One thing looked for. It is in order if there is no remedy."""

    section: str
    name: str
    state: str
    remedy: str | None = None
    required: bool = False


def examine() -> Iterator[Finding]:
    """Every check, in the order in which to mend them."""
    yield from _python_packages()
    yield from _workshop_files()
    yield from _r_side()


def _installed(name: str) -> str | None:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return None


def _release(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)]


def _python_packages() -> Iterator[Finding]:
    listed = metadata.requires("mvlrt-bridge") if _installed("mvlrt-bridge") else None
    for found in map(_REQUIREMENT.match, listed or ()):
        if found and found[3] in _SECTIONS:
            name, least, extra = found.groups()
            version = _installed(name)
            finding = Finding(_SECTIONS[extra], name, version or "not installed", required=extra is None)
            if version is None or _release(version) < _release(least or ""):
                remedy = _remedies.pip("install", f"{name}>={least}" if least else name)
                finding = finding._replace(state=f"{version} is too old" if version else finding.state)
                finding = finding._replace(remedy=remedy)
            yield finding


def _workshop_files() -> Iterator[Finding]:
    data = [name for name in workshop.SHA256 if name != workshop.WORKSPACE]
    for label, names in (("data files", data), (workshop.WORKSPACE, [workshop.WORKSPACE])):
        paths = {name: path for name in names if (path := workshop.find(name))}
        altered = [
            path
            for name, path in paths.items()
            if hashlib.sha256(path.read_bytes()).hexdigest() != workshop.SHA256[name]
        ]
        remedy = "mvlrt workshop install"
        if altered:
            if altered[0].parent != workshop.cache_directory():
                remedy = f"unset {workshop.DIRECTORY_VARIABLE} && {remedy}"
            yield Finding(_WORKSHOP, label, f"{altered[0]} is not the published file", remedy)
        elif len(paths) < len(names):
            yield Finding(_WORKSHOP, label, f"{len(paths)} of {len(names)} found", remedy)
        else:
            folders = dict.fromkeys(str(path.parent) for path in paths.values())
            yield Finding(_WORKSHOP, label, f"in {' and '.join(folders)}")


def _r_side() -> Iterator[Finding]:
    version = _remedies.r_version()
    if version is None:
        state = "not found; the right rpy2 depends on its version, so run mvlrt doctor again afterwards"
        yield Finding(_PYTHON_CALLS_R, "R", state, _remedies.install_r())
        return
    yield Finding(_PYTHON_CALLS_R, "R", f"{'.'.join(map(str, version))} ({_remedies.r_program()})")
    program = _remedies.r_program("Rscript")
    command = [program, "-e", _R_VERSIONS, *_R_PACKAGES] if program else None
    shown = subprocess.run(command, capture_output=True, text=True).stdout if command else ""
    packages = dict(re.findall(r"^(\w+) ([\d.]+) $", shown, re.MULTILINE))

    def package(section: str, name: str, remedy: str) -> Finding:
        found = packages.get(name)
        return Finding(section, name, found or "not installed", None if found else remedy)

    findings = {
        "Rmpfr": package(_PYTHON_CALLS_R, "Rmpfr", _remedies.install_r_package("Rmpfr")),
        "rpy2": Finding(_PYTHON_CALLS_R, "rpy2", f"{_installed('rpy2')}, and it starts this R"),
    }
    try:
        RProcess().close()
    except RUnavailableError as error:
        state, _, remedy = str(error).rpartition(". Run: ")
        findings[str(error.name)] = Finding(_PYTHON_CALLS_R, str(error.name), state, remedy)
    yield from findings.values()
    reticulate = package(_R_CALLS_PYTHON, "reticulate", _remedies.install_r_package("reticulate"))
    yield reticulate if reticulate.remedy else _beside_this_python(reticulate)
    ours = package(_R_CALLS_PYTHON, "mvlrt", _install_our_r_package())
    hint = f"; point it to this Python with RETICULATE_PYTHON={sys.executable}"
    yield ours if ours.remedy else ours._replace(state=ours.state + hint)


def _beside_this_python(reticulate: Finding) -> Finding:
    """An older reticulate imports the module imp, which Python 3.12 dropped."""
    if _release(reticulate.state) >= [1, 34] or _release(platform.python_version()) < [3, 12]:
        return reticulate
    return reticulate._replace(
        state=f"{reticulate.state} cannot start Python 3.12 or later: upgrade it, or use Python 3.11",
        remedy=_remedies.install_from_cran("reticulate"),
    )


def _install_our_r_package() -> str:
    source = Path(__file__).parents[2] / "r"
    if (source / "DESCRIPTION").is_file():
        return _remedies.shell("R", "CMD", "INSTALL", str(source))
    return "R CMD INSTALL r  # in a clone of mvlrt-bridge"
