"""The commands that the manual shows run, and print what it says."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from mvlrt_bridge._cli.main import main

ROOT = Path(__file__).parents[2]
PAGES = "".join(
    (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("command-line.md", "files.md")
)
SHOWN = dict(re.findall(r"^\$ mvlrt (.*)\n((?:[^$`].*\n)*)", PAGES, re.MULTILINE))


@pytest.mark.parametrize("line", SHOWN)
def test_a_command_of_the_manual(line, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, shlex.split(line))
    assert result.exit_code == 0, result.stderr
    assert result.stdout.startswith(SHOWN[line])
