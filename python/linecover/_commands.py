"""`plan`, `curve` and `solve`."""

from __future__ import annotations

from collections.abc import Sequence
from types import EllipsisType
from typing import TYPE_CHECKING, Any, Literal

from ._curve import Curve
from ._inputs import Geometry, Sites, Table
from ._options import Call, Conditions, CurveOptions, Duration, GroundRunOptions, Plan, RunOptions, check, is_endless
from ._result import Result
from ._running import Callback, curve_of, result_of
from ._terrain import Terrain

if TYPE_CHECKING:
    from typing_extensions import Unpack


def plan(
    stock: Table,
    route: Geometry,
    sites: Sites | None = None,
    forbid: Geometry | None = None,
    *,
    spacing: float | None = None,
    offset: float | None = None,
    margin: float | None = None,
    terrain: Terrain | None = None,
    cover: float | str | None = None,
    budget: float | str | None = None,
    redundancy: int | None = None,
    weight: str | None = None,
    must_cover: Conditions | None = None,
    installed: Plan | Sequence[Plan] | None = None,
    gap: float = 0.01,
    time_limit: Duration | EllipsisType | None = ...,
    threads: int | None = None,
    workers: int | None = None,
    coordinator: str | None = None,
    progress: Callback | None = None,
    **options: Unpack[GroundRunOptions],
) -> Result:
    """Covers any lines from real sites, with straight-line reach and a proved gap.

    Args:
        stock: The sensors, with the columns `fixed_cost` and `quadratic_cost`, and if you like `name`,
            `linear_cost`, `min_diameter`, `max_diameter`, `count` and `height`; or a vendor's list, with a price and
            a range. A path, a pandas or Polars frame, a dict of arrays or a list of dicts.
        route: The lines. A path, a GeoDataFrame in any system, anything with `__geo_interface__`, or a list of those.
        sites: Where sensors may stand: points, or a table with `latitude` and `longitude`. Either may have `name`,
            `site_cost`, `max_diameter`, `installed_diameter`, `height`, `required` and `excluded`.
        forbid: Polygons in which no new sensor may stand.
        spacing: Sites along the lines, this far apart. Without `sites` it is chosen from the stock.
        offset: Also sites on a grid up to this far beside the lines.
        margin: Reach this far beyond every point.
        terrain: Sensors then cover only what they see. A file, a zip or a folder of tiles, a rasterio dataset, a
            rioxarray array, `"flat"`, or a list, in which the first with a value counts. It comes with the options
            `height`, `target_height`, `refraction`, `sight_step`, `terrain_unit` and `void_height`.
        cover: The share of the length to cover, such as `0.95` or `"95%"`, or `"reachable"`. The default is all.
        budget: In place of `cover`: cover the most for at most this cost, such as `400_000`, `"400k"` or `math.inf`.
        redundancy: A point is covered only if this many sensors on different sites cover it.
        weight: The column of the lines that says how much each km counts towards a share or a budget.
        must_cover: The lines to cover whatever the share or the budget: a column of booleans, `"KEY=VALUE"`, a list
            of those, or a dict.
        installed: An earlier plan whose sensors stand already, in any form that `verify` takes, or a list of such.
        gap: Stop once the result's `gap` is at most this.
        time_limit: Seconds, a `timedelta` or a text such as `"15m"`; `None` for no limit. The default is a minute,
            and no limit on a cluster.
        threads: In this process, or in each of `workers`. The default is every core allowed.
        workers: Start this many worker processes on this machine.
        coordinator: The URL of a running cluster.
        progress: Called in this thread with a `Progress`, up to ten times a second and at the end. It may raise
            `StopIteration` to end the search with its best cover.
        options: The command's other flags, such as `unit="m"` for all distances, `node_limit`, `layer` or
            `tls_ca`, and the cluster's `token`.

    Raises:
        ValueError: The input is bad. A stock that is too small is not: it gives the status `"infeasible"`.
        RuntimeError: Something failed at run time, such as reaching the coordinator.
        Interrupted: On Ctrl-C. It is a `KeyboardInterrupt`, and has the best cover as its `result`.
    """
    check(options, GroundRunOptions, "plan")
    ground: dict[str, object] = {"route": route, "sites": sites, "forbid": forbid}
    ground |= {"spacing": spacing, "offset": offset, "margin": margin, "terrain": terrain, "cover": cover}
    wishes = {"budget": budget, "redundancy": redundancy, "weight": weight, "must_cover": must_cover}
    ground |= {**wishes, "installed": installed}
    place = {"threads": threads, "workers": workers, "coordinator": coordinator}
    limit = {} if time_limit is ... else {"time_limit": time_limit}
    return result_of(plan_call(stock, {**ground, "gap": gap, **limit, **place, **options}), progress)


def curve(
    stock: Table,
    route: Geometry,
    sites: Sites | None = None,
    forbid: Geometry | None = None,
    *,
    points: int | None = None,
    progress: Callback | None = None,
    **options: Unpack[CurveOptions],
) -> Curve:
    """Sets cost against cover: the cheapest plans for a rising share, each with its bound.

    Args:
        points: How many plans.
        options: The keywords of `plan`, but for `cover` and `budget`.

    The other arguments, and what it raises, are those of `plan`.
    """
    check(options, CurveOptions, "curve")
    keywords = {"route": route, "sites": sites, "forbid": forbid, "points": points, **options}
    return curve_of(plan_call(stock, keywords, "curve"), progress)


def plan_call(stock: Table, keywords: dict[str, Any], command: str = "plan") -> Call:
    if "time_limit" in keywords and is_endless(keywords["time_limit"]):
        keywords["time_limit"] = "none"
    return Call(command, keywords).on_stock(stock)


def solve(
    stock: Table,
    length: float | None = None,
    *,
    route: Geometry | None = None,
    bound: Literal["coverage", "subgradient"] | None = None,
    multipliers: Literal["fixed-cost", "zero"] | None = None,
    gap: float = 1e-9,
    time_limit: Duration | None = None,
    threads: int | None = None,
    workers: int | None = None,
    coordinator: str | None = None,
    progress: Callback | None = None,
    **options: Unpack[RunOptions],
) -> Result:
    """Finds the cheapest cover of a length, and proves it.

    Args:
        stock: As for `plan`.
        length: In the unit of the diameters. The default is the file's own, or 1.
        route: One line, in place of a length. Reach is measured along it; for straight-line reach use `plan`.
        bound: `"subgradient"` is the paper's method, and far slower than the default.
        multipliers: Where that method starts.
        time_limit: Seconds, a `timedelta` or a text such as `"15m"`. By default there is none.

    The other arguments, and what it raises, are those of `plan`.
    """
    check(options, RunOptions, "solve")
    keywords = {
        "length": length,
        "route": route,
        "bound": bound,
        "multipliers": multipliers,
        "gap": gap,
        "time_limit": time_limit,
        "threads": threads,
        "workers": workers,
        "coordinator": coordinator,
        **options,
    }
    return result_of(solve_call(stock, keywords), progress)


def solve_call(stock: Table, keywords: dict[str, Any]) -> Call:
    if (limit := keywords.get("time_limit")) and is_endless(limit):
        keywords["time_limit"] = None
    return Call("solve", keywords).on_stock(stock)
