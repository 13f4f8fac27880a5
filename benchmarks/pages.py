"""Writing the manual's measured pages."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [head, ["---"] * len(head), *rows])


def machine(*packages: str) -> str:
    """The hardware and the versions that a run used."""
    cpu = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else None
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    hardware = f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}"
    return f"Measured on {hardware}, with Python {platform.python_version()}, {versions}."


def fill(page: str, section: str, text: str) -> None:
    """Replace what stands between a page's ``<!-- section -->`` and the next ``<!-- end -->``."""
    path = DOCS / page
    pattern = re.compile(rf"(<!-- {section} -->\n).*?(<!-- end -->)", re.DOTALL)
    filled, count = pattern.subn(lambda match: f"{match[1]}{text}\n{match[2]}", path.read_text())
    if count != 1:
        raise ValueError(f"{path} has {count} sections marked {section!r}")
    path.write_text(filled)
