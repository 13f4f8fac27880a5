"""Data in the one layout that the workspace reads: rows of numbers, with a blank line between samples."""

from __future__ import annotations

from pathlib import Path
from typing import Any


def as_file(data: Any, target: Path) -> Path:
    return data
