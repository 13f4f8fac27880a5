"""Messages and help in R's terms: its spelling, and positions that count from 1."""

from __future__ import annotations

import re
from collections.abc import Callable


def _from_one(match: re.Match[str]) -> str:
    return str(int(match[0]) + 1)


# The frames that come from R have named columns and rows from 1, so few messages hold a position from 0.
_REWRITES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"(?<=^row )\d+(?= of L | has a missing value, so it cannot)", _from_one),
    (r"(?<=^column )\d+(?= of M )", _from_one),
    (r"(?<=y M\[:, )\d+(?=\])", _from_one),
    (r"y M\[:, ", "y M[, "),
    (r"position from 0", "position from 1"),
    (r"; pass \w+\.reindex\(.*", "; sort the rows alike, or remove the row names to match by position"),
    (r"give both the same index, or pass \w+\.to_numpy\(\)", "give both the same row names, or remove them"),
    (r"`?mvlrt workshop install ([^\s`]+)`?", r'install_workshop("\1")'),
    (r"`?mvlrt workshop install`?", "install_workshop()"),
    (r"`?mvlrt doctor`?", "doctor()"),
    (r"write C\(", "write factor("),
    (r"\(\[1, 2\], \[3, 4\]\) or \(None, \[3\]\)", "list(1:2, 3:4) or list(NULL, 3)"),
    (r"the tests in mvlrt_bridge itself", "equal_means() and the other tests on data"),
    # Not in quotes, where they would be a user's labels.
    (r"(?<![\w'\"])(True|False)(?![\w'\"])", lambda match: match[0].upper()),
)


def for_r(text: str) -> str:
    """`text` as an R user needs it.

    >>> for_r("row 0 of L is not estimable"), for_r("pass corrected=True")
    ('row 1 of L is not estimable', 'pass corrected=TRUE')
    """
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text
