"""Cost against cover."""

from __future__ import annotations

import dataclasses
import json
from typing import TYPE_CHECKING, Any

from . import _native
from ._inputs import Path, path_of
from ._result import Result, framed

if TYPE_CHECKING:
    import pandas


@dataclasses.dataclass(frozen=True, repr=False)
class Curve:
    """Plans on the same sites for a rising share. A notebook shows a chart, and a map that follows its slider."""

    points: list[Result]

    def _plans(self) -> list[_native.Plan]:
        return [point._plan for point in self.points]

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        document: dict[str, Any] = json.loads(_native.curve_text(self._plans(), "json"))
        return document

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each point, with its `covered_share`, `cost`, `lower_bound` and more."""
        import pandas

        return pandas.DataFrame(self.to_dict()["summary"])

    def save(self, path: Path) -> None:
        """Writes a file, whole or not at all: .json, .csv, .xlsx, .svg or .html."""
        _native.save_curve(self._plans(), path_of(path))

    def __repr__(self) -> str:
        count = f"{len(self.points)} point{'' if len(self.points) == 1 else 's'}"
        costs = [point.cost for point in self.points if point.cost is not None]
        return f"<Curve: {count}, cost {min(costs):.10g} to {max(costs):.10g}>" if costs else f"<Curve: {count}>"

    def _repr_html_(self) -> str:
        return framed(_native.curve_text(self._plans(), "html"), "Cost against cover", height=720)
