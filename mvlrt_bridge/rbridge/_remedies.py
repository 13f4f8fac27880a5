"""The commands that install R, Rmpfr and the rpy2 that suits the R on this machine.

Run as a script, it prints the requirement for rpy2; scripts/install-r uses that.
"""

from __future__ import annotations

import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

# rpy2 3.6.7 and later use symbols that R 4.5 brought, and R 4.6 dropped some that earlier ones use.
_FIRST_R_FOR_NEW_RPY2 = (4, 5)
# From 3.6 on rpy2 is three distributions, and what is left of one would shadow an older rpy2.
_RPY2_DISTRIBUTIONS = ("rpy2", "rpy2-rinterface", "rpy2-robjects")
_APT = "sudo apt-get install --no-install-recommends"


def r_program(name: str = "R") -> str | None:
    """R or Rscript, where rpy2 looks for it: under ``$R_HOME``, or else on the path."""
    home = os.environ.get("R_HOME")
    return shutil.which(name, path=str(Path(home, "bin")) if home else None)


def r_version() -> tuple[int, ...] | None:
    """The version of that R, or None if there is none that runs."""
    program = r_program()
    if program is None:
        return None
    try:
        shown = subprocess.run([program, "--version"], capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.search(r"^R .*?(\d+)\.(\d+)\.(\d+)", shown.stdout + shown.stderr, re.MULTILINE)
    return tuple(map(int, found.groups())) if found else None


def rpy2_requirement(version: tuple[int, ...]) -> str:
    """The rpy2 that works with this version of R."""
    return "rpy2>=3.6.7" if version >= _FIRST_R_FOR_NEW_RPY2 else "rpy2==3.5.17"


def shell(*words: str) -> str:
    """A command line that can be pasted into this system's shell."""
    if os.name == "nt":
        return " ".join(word if re.fullmatch(r"[\w:\\/.=-]+", word) else f'"{word}"' for word in words)
    return shlex.join(words)


def pip(verb: str, *arguments: str) -> str:
    """The command that makes pip act on this Python; an environment made by uv has no pip of its own."""
    if importlib.util.find_spec("pip") is None and shutil.which("uv"):
        return shell("uv", "pip", verb, "--python", sys.executable, *arguments)
    confirm = ["-y"] if verb == "uninstall" else []
    return shell(sys.executable, "-m", "pip", verb, *confirm, *arguments)


def install_r() -> str:
    """The command that installs R."""
    if os.environ.get("R_HOME"):
        return f"unset R_HOME  # no R runs in {os.environ['R_HOME']}"
    if shutil.which("apt-get"):
        return f"{_APT} r-base-core r-base-dev r-cran-rmpfr libtirpc-dev"
    return "brew install r" if sys.platform == "darwin" else "install R 4.2 or later, and put it on the PATH"


def install_r_package(name: str) -> str:
    """The command that installs an R package: from the system's packages if R came from there."""
    if shutil.which("apt-get") and str(r_program()).startswith(("/usr/bin/", "/usr/lib/R/", "/bin/")):
        return f"{_APT} r-cran-{name.lower()}"
    return install_from_cran(name)


def install_from_cran(name: str) -> str:
    """The command that installs the newest release of an R package."""
    return shell("Rscript", "-e", f'install.packages("{name}")')


def install_rpy2(version: tuple[int, ...]) -> str:
    """The command that replaces any rpy2 with one built for this R."""
    install = pip("install", "--no-cache-dir", rpy2_requirement(version))
    return f"{pip('uninstall', *_RPY2_DISTRIBUTIONS)} && {install}"


if __name__ == "__main__":
    print(rpy2_requirement(r_version() or sys.exit("R was not found")))
