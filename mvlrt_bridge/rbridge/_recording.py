"""The workspace's answers in a file, so that the comparison can be made again without R."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._cases import Case
from ._sides import Answer

DEFAULT_PATH = Path("reference_values", "workspace-answers.json")

Entry = tuple[Case, list[Answer]]


def _filled(record: Case | Answer) -> dict[str, Any]:
    return {key: value for key, value in record._asdict().items() if key == "args" or value or value == 0}


def read(path: Path) -> list[Entry]:
    """Each recorded call with its answers, in the order in which its precision was raised."""
    try:
        calls = json.loads(path.read_text(encoding="utf-8"))["calls"]
        return [(Case(**call["case"]), [Answer(**answer) for answer in call["answers"]]) for call in calls]
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is not a recording of the workspace's answers ({error})") from None


def write(path: Path, versions: Mapping[str, str], entries: Iterable[Entry]) -> None:
    """One line for each call, so that a change shows in a diff as the calls that changed."""
    calls = (
        json.dumps({"case": _filled(case), "answers": list(map(_filled, each))}) for case, each in entries
    )
    lines = ",\n".join(calls)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'{{"versions": {json.dumps(versions)},\n"calls": [\n{lines}\n]}}\n', encoding="utf-8")
