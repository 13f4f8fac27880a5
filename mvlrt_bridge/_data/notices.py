"""The wording and the address of messages about data."""

import sys
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from .warnings import DataWarning

_PACKAGE = str(Path(__file__).parents[1] / "_")[:-1]


def warn(message: str, category: type[Warning] = DataWarning) -> None:
    """Give a warning that points at the user's line, however deep in the package it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def plain(label: object) -> object:
    """A label as Python's own type, so that it prints as 3 and not as np.int64(3)."""
    return label.item() if isinstance(label, np.number | np.bool_ | np.character) else label


def listing(labels: Iterable[object], most: int = 12) -> str:
    """Labels for a message: 'a', 'b' and 'c'."""
    labels = list(labels)
    words = [repr(plain(label)) for label in labels[:most]]
    if len(labels) > most:
        words.append(f"{len(labels) - most} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
