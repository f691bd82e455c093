"""The result of a search."""

from __future__ import annotations

import functools
import html
import json
import math
from typing import TYPE_CHECKING, Any, Literal, get_args

from . import _native
from ._inputs import Path, path_of

if TYPE_CHECKING:
    import geopandas
    import pandas

_Kind = Literal[
    "sensor", "coverage", "range", "route", "installed", "installed_coverage", "installed_range", "uncovered"
]


class Result:
    """The best cover found, and what is proved about it.

    Its attributes are the keys of the command's JSON. One that the JSON of this result leaves out is `None`.
    `print` shows the command's table, and a notebook shows a map.
    """

    lower_bound: float | None
    """No cover costs less, whatever the status. `None` if it is proved that there is none, and with a budget
    unless all that is reachable is covered."""
    upper_bound: float | None
    """With a budget: no plan within it has a larger `covered_share`."""
    bound_anywhere: float | None
    """Where linecover chose the sites and looked further: no plan with sensors anywhere on the lines costs less."""
    gap: float | None
    """`(cost - lower_bound) / cost`, or with a budget `(upper_bound - covered_share) / upper_bound`."""
    length: float
    unit: str | None
    reach: float | None
    """How far the whole stock reaches, if that is short of the length."""
    discs: list[dict[str, Any]]
    """The sensors in use. Their `row` in the stock, and their `site`, count from 1."""
    model: str | None
    """`"ground"` for a result of `plan`."""
    sites: int | None
    spacing: float | None
    offset: float | None
    margin: float | None
    installed: list[dict[str, Any]] | None
    summary: list[dict[str, Any]] | None
    """For each model: `used`, `in_stock` and `cost`."""
    uncovered: list[dict[str, Any]] | None
    """The stretches that are left out. Their `cause` is `"unreachable"` if no site can cover them, else `"skipped"`."""
    covered: float | None
    """The length that the plan covers."""
    covered_share: float | None
    """Of the weighted length, if the lines have weights."""
    stock_share: float | None
    """Where the stock is too small: a share that it can cover."""
    reachable_share: float | None
    """What all sites together could cover."""
    cover: float | str | None
    """The share that was asked for, or `"reachable"`. `None` with a budget."""
    budget: float | str | None
    """A cost, or `"unlimited"`."""
    redundancy: int | None
    weight: str | None
    must_cover: list[str] | None
    terrain: list[str] | None
    terrain_unit: str | None
    void_height: float | None
    height: float | None
    target_height: float | None
    refraction: float | None
    sight_step: float | None
    nodes: int
    open_nodes: int
    depth: int
    seconds: float
    workers: list[dict[str, Any]]
    job: str | None
    format_version: int

    def __init__(self, plan: _native.Plan) -> None:
        self._plan = plan

    @property
    def status(self) -> str:
        """`"optimal"`, `"infeasible"`, or why the search ended early, such as `"time_limit"`."""
        return self._plan.status

    @property
    def cost(self) -> float | None:
        """`None` without a cover."""
        return cost if math.isfinite(cost := self._plan.cost) else None

    @functools.cached_property
    def _document(self) -> dict[str, Any]:
        return self.to_dict()

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name in Result.__annotations__:
                return self._document.get(name)
            raise AttributeError(f"'Result' object has no attribute {name!r}", name=name, obj=self)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *Result.__annotations__]

    def __reduce__(self) -> tuple[type[Result], tuple[_native.Plan]]:
        return Result, (self._plan,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._plan.__getnewargs__() == other._plan.__getnewargs__()

    def __hash__(self) -> int:
        return hash((self.status, self.cost))

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        document: dict[str, Any] = json.loads(self._plan.text("json"))
        return document

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each sensor in use."""
        import pandas

        return pandas.DataFrame(self.discs, columns=None if self.discs else self._plan.text("csv").strip().split(","))

    def to_geopandas(self, kind: _Kind = "sensor") -> geopandas.GeoDataFrame:
        """The sensors as points, or another kind of feature. In EPSG:4326.

        `"coverage"` is what each sensor covers: its disc, or over terrain the stretches that it sees within its
        `"range"`. `"uncovered"` is what is left out, with its `cause`.
        """
        import geopandas

        if kind not in (kinds := get_args(_Kind)):
            raise ValueError(f"kind must be one of {', '.join(kinds)}, not {kind!r}")
        features = json.loads(self._plan.text("geojson"))["features"]
        chosen = [feature for feature in features if feature["properties"].pop("kind") == kind]
        if not chosen:
            return geopandas.GeoDataFrame(geometry=[], crs=4326)
        frame = geopandas.GeoDataFrame.from_features(chosen, crs=4326)
        return frame[[*frame.columns[1:], "geometry"]]

    def save(self, path: Path) -> None:
        """Writes a file, whole or not at all: .json, .csv, .xlsx, .geojson, .kml, .gpkg, .svg or .html."""
        self._plan.save(path_of(path))

    def __str__(self) -> str:
        return self._plan.table().strip()

    def __repr__(self) -> str:
        cost, lower_bound, gap, *_ = self._plan.progress
        if not math.isfinite(cost):
            return f"<Result: {self.status}>"
        if self._plan.has_map and self.budget is not None and self.covered_share is not None:
            budget = self.budget if isinstance(self.budget, str) else f"{self.budget:.10g}"
            figures = f"cost {cost:.10g}, budget {budget}, {self._cover(self.covered_share)}"
            if self.upper_bound is not None:
                figures += f", upper bound {math.ceil(1e4 * self.upper_bound - 1e-7) / 100:g}%"
            return f"<Result: {self.status}, {figures}, gap {_percent(gap)}>"
        figures = f"cost {cost:.10g}, lower bound {lower_bound:.10g}, gap {_percent(gap)}"
        # Only a plan on a map can leave something out, and the JSON of another may be very long.
        if self._plan.has_map and self.uncovered and self.covered_share is not None:
            figures += f", {self._cover(self.covered_share)}"
        return f"<Result: {self.status}, {figures}>"

    def _cover(self, share: float) -> str:
        weighted = f" weighted by {self.weight}" if self.weight else ""
        return f"covers {math.floor(1e4 * share + 1e-7) / 100:g}% of {self.length:.5g} {self.unit}{weighted}"

    def _repr_html_(self) -> str:
        if self._plan.has_map:
            return framed(self._plan.text("html"), "Plan", height=520)
        drawing = self._plan.text("svg") if self.cost is not None else ""
        return f"{drawing[max(drawing.find('<svg'), 0) :]}<pre>{html.escape(str(self))}</pre>"


def _percent(gap: float) -> str:
    """Rounded up to three digits, as in the table."""
    if gap <= 0:
        return "0%"
    step = 10.0 ** (math.floor(math.log10(100 * gap)) - 2)
    return f"{math.ceil(100 * gap / step - 1e-9) * step:.3g}%"


def framed(page: str, title: str, height: int) -> str:
    style = f"width: 100%; height: {height}px; border: 1px solid #ccc"
    return f'<iframe srcdoc="{html.escape(page)}" title="{title}" sandbox="allow-scripts" style="{style}"></iframe>'
