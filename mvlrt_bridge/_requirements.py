"""This copy's version, and the packages that it needs.

A clone has them in the pyproject.toml beside the package, and so has the copy inside the R package, which no
installer has seen. A wheel has them in its metadata.
"""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

_NAME = "mvlrt-bridge"
_REQUIREMENT = re.compile(r"([\w.-]+)(?:>=([\d.]+))?")
_EXTRA = re.compile(r"""extra == ['"](\w+)""")


class Requirement(NamedTuple):
    """A package, its least version or "", and the version that this Python has, if any."""

    name: str
    least: str
    found: str | None

    @property
    def fault(self) -> str | None:
        """Why the requirement is not met."""
        if self.found is None:
            return "not installed"
        return f"{self.found} is too old" if release(self.found) < release(self.least) else None


def release(version: str) -> list[int]:
    """The numbers of a version, by which versions compare."""
    return [int(part) for part in re.findall(r"\d+", version)]


def installed_version(name: str) -> str | None:
    """The version of the distribution `name` in this Python."""
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return None


def _project() -> dict[str, Any] | None:
    path = Path(__file__).parents[1] / "pyproject.toml"
    project = tomllib.loads(path.read_text(encoding="utf-8")).get("project", {}) if path.is_file() else {}
    return project if project.get("name") == _NAME else None


def own_version() -> str:
    """The version of the code that is running."""
    return str(project["version"]) if (project := _project()) else metadata.version(_NAME)


def requirements(extra: str | None = None) -> Iterator[Requirement]:
    """What the package needs, or what `extra` adds to that."""
    if project := _project():
        lines = project["optional-dependencies"][extra] if extra else project["dependencies"]
    else:
        listed = metadata.requires(_NAME) or ()
        lines = [line for line in listed if _EXTRA.findall(line) == ([extra] if extra else [])]
    for found in filter(None, map(_REQUIREMENT.match, lines)):
        yield Requirement(found[1], found[2] or "", installed_version(found[1]))


def unmet() -> str:
    """The required packages that this Python lacks or has too old, in words; "" if there are none."""
    return "; ".join(f"{each.name}: {each.fault}" for each in requirements() if each.fault)
