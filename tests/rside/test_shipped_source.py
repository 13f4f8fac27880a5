"""What the R package ships of Python is the repository's own files, so that it cannot go stale."""

import os
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
SHIPPED = ROOT / "r" / "inst" / "python"
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def entries(folder):
    for path in folder.iterdir():
        yield from entries(path) if path.is_dir() and not path.is_symlink() else [path]


def target(link):
    """Where git makes no links, it writes the target into a plain file."""
    return Path(os.path.normpath(link.parent / (link.readlink() if link.is_symlink() else link.read_text())))


def test_it_holds_a_link_to_each_part_of_a_wheel_and_nothing_else():
    wheel = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
    parts = ["pyproject.toml", *wheel["packages"], *wheel["force-include"]]
    links = {link: target(link) for link in entries(SHIPPED)}
    assert links == {SHIPPED / part: ROOT / part for part in parts}


def test_both_halves_have_one_version():
    lines = (ROOT / "r" / "DESCRIPTION").read_text().splitlines()
    assert f"Version: {PYPROJECT['project']['version']}" in lines
