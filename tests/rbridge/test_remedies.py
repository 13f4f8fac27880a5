"""Remedies run as they are printed, and R is found with the libraries that the user sees."""

import contextlib
import os
import shlex
import subprocess
import sys
import types
from pathlib import Path

import pytest
from support import r

from mvlrt_bridge.rbridge import _remedies

AWKWARD = ["plain", "a b", "numpy>=2", "f('x', y=1)", "it's $HOME", "`date`", "wow!", r"C:\a b\c"]


@pytest.fixture
def rscript():
    return _remedies.r_program("Rscript") or r.no_r("R is not installed; run scripts/install-r")


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(_remedies, "_on_windows", lambda: True)


def use_profile(monkeypatch, folder, text):
    (folder / "profile.R").write_text(text + "\n")
    monkeypatch.setenv("R_PROFILE_USER", str(folder / "profile.R"))


@pytest.mark.skipif(os.name == "nt", reason="it needs a POSIX shell")
def test_a_posix_shell_gets_each_word_back():
    command = _remedies.shell("printf", r"%s\n", *AWKWARD)
    assert subprocess.check_output(command, shell=True, text=True).splitlines() == AWKWARD


def test_the_commands_for_powershell(windows):
    command = _remedies.shell(r"C:\Program Files\python.exe", "-m", "numpy>=2", "f('x')", "it's $HOME")
    assert command == r"""& "C:\Program Files\python.exe" -m "numpy>=2" "f('x')" 'it''s $HOME' """.strip()
    assert _remedies.in_turn(_remedies.unset("A"), "b") == "Remove-Item Env:A; b"
    assert "&&" not in _remedies.install_rpy2((4, 5, 0))


def test_on_windows_the_registry_names_the_newest_r(windows, monkeypatch, tmp_path):
    versions = ["4.9.1", "4.10.0", "4.11.0 alpha"]
    (program := tmp_path / "4.10.0" / "bin" / "Rscript").parent.mkdir(parents=True)
    program.touch(0o755)

    def open_key(parent, name):
        if parent == "user":
            raise FileNotFoundError(name)
        return contextlib.nullcontext(name)

    winreg = types.SimpleNamespace(
        HKEY_CURRENT_USER="user",
        HKEY_LOCAL_MACHINE="machine",
        OpenKeyEx=open_key,
        QueryInfoKey=lambda key: (len(versions), 0, 0),
        EnumKey=lambda key, index: versions[index],
        QueryValueEx=lambda key, name: (str(tmp_path / key), 1),
    )
    monkeypatch.setitem(sys.modules, "winreg", winreg)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("R_HOME", raising=False)
    assert Path(_remedies.r_program("Rscript")) == program


def test_a_library_that_the_profile_adds_is_seen(rscript, stand_in_file, monkeypatch, tmp_path):
    with r.open_workspace(stand_in_file, trust=True) as workspace:
        assert workspace.versions["Rmpfr"] != "99.1"
    # A copy of Rmpfr that only the profile knows of, told from the other by its version.
    (library := tmp_path / "a library").mkdir()
    copy = """
        to <- commandArgs(TRUE); file.copy(find.package("Rmpfr"), to, recursive = TRUE)
        meta <- file.path(to, "Rmpfr", "Meta", "package.rds")
        about <- readRDS(meta); about$DESCRIPTION["Version"] <- "99.1"; saveRDS(about, meta)
    """
    subprocess.run([rscript, "-", library], input=copy, text=True, check=True, capture_output=True)
    use_profile(monkeypatch, tmp_path, f'cat("Good morning"); .libPaths("{library.as_posix()}")')
    with r.open_workspace(stand_in_file, trust=True) as workspace:
        assert workspace.versions["Rmpfr"] == "99.1"
    assert _remedies.r_package_versions("absent", "Rmpfr") == {"Rmpfr": "99.1"}


@pytest.mark.parametrize(
    ("chosen", "start"), [("@CRAN@", "https://"), ("file:///a/mirror", "file:///a/mirror")]
)
def test_installing_from_cran_needs_no_question_answered(rscript, monkeypatch, tmp_path, chosen, start):
    stand_in = "install.packages <- function(name, repos) writeLines(c(name, repos, .libPaths()[1]))"
    use_profile(monkeypatch, tmp_path, f'options(repos = c(CRAN = "{chosen}"))\n{stand_in}')
    monkeypatch.setenv("R_LIBS_USER", str(tmp_path / "own" / "library"))
    with monkeypatch.context() as patch:
        patch.setattr(_remedies, "r_libraries", lambda: [str(tmp_path / "not writable")])
        command = _remedies.install_from_cran("Rmpfr")
    name, repository, library = subprocess.check_output(shlex.split(command), text=True).splitlines()
    assert (name, Path(library)) == ("Rmpfr", tmp_path / "own" / "library")
    assert repository.startswith(start)
