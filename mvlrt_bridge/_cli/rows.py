"""Outlying rows as the command line counts them: from 1, with their lines in the file."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._results.outliers import OutlierResult
from .._results.presenting import report_of


@dataclass(repr=False)
class CountedFromOne:
    """An outlier test's result, for the shell. `unit` is what the frame's index counts."""

    result: OutlierResult
    unit: str

    @property
    def rows(self) -> list[int]:
        return [row + 1 for row in self.result.rows]

    def plot(self, *kind: Any, **options: Any) -> Any:
        return self.result.plot(*kind, **options)

    def to_dict(self) -> dict[str, Any]:
        items = self.result.to_dict()
        lines = items.pop("labels")
        return items | {"rows": self.rows, "lines": lines}

    def __repr__(self) -> str:
        report = report_of(self.result)
        rows, lines = (", ".join(map(str, numbers)) for numbers in (self.rows, self.result.labels))
        place = f"; {self.unit}{'s' * (len(self.rows) > 1)} {lines} of the file" * (rows != lines)
        report.facts["Rows tested" if self.result.subsets == 1 else "Most outlying"] = (
            f"{rows} (from 1{place})"
        )
        return report.text()
