"""`verify`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ._inputs import Geometry, Sites, Table
from ._options import Call, Conditions, Plan, VerifyOptions, check
from ._running import json_of
from ._terrain import Terrain

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Findings(NamedTuple):
    valid: bool
    cost: float | None
    length: float
    discs: int
    faults: list[str]
    holes: list[dict[str, Any]] | None = None
    """For a ground plan, each hole's `length`, and the positions `from` and `to`."""
    model: str | None = None


class Verdict(_Findings):
    """What `verify` found. It is true if the plan is valid."""

    # These are no items of the tuple, which programs may unpack.
    covered: float | None = None
    """For a ground plan, the length that it covers."""
    covered_share: float | None = None
    only_costs_are_stale: bool = False
    """Whether all holds but the costs that the plan states. `cost` is the fresh one."""
    plans: list[Verdict] | None = None
    """With two plans, the verdict on each. This one is then that on the second, but `valid` only if both are."""
    difference: dict[str, Any] | None = None
    """From the first plan to the second: the sensors `added`, `removed`, `moved` and `changed`, and more."""

    def __bool__(self) -> bool:
        return self.valid


def verify(
    stock: Table,
    plan: Plan,
    route: Geometry | None = None,
    sites: Sites | None = None,
    forbid: Geometry | None = None,
    *,
    second: Plan | None = None,
    length: float | None = None,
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
    **options: Unpack[VerifyOptions],
) -> Verdict:
    """Checks the coverage, limits, stock and cost of any plan, with none of the search.

    Args:
        stock: As for `plan`.
        plan: A `Result`, its `to_dict()`, the path of a saved one, or sensors as a frame or a list of dicts. Each
            needs its `diameter` or `range`, its `row` or `name`, and its place. In a GeoDataFrame that is the point.
        second: Another plan for the same lines, to compare with the first.
        options: The command's other flags. `plot` draws the plan with its faults, and `output` writes it with fresh
            costs.

    Give the `route`, `sites`, `forbid`, `installed` and `terrain` that the plan was made with. A result states the
    rest itself. With `terrain`, a plan that was made without says how much it really sees.
    """
    check(options, VerifyOptions, "verify")
    keywords: dict[str, object] = {"route": route, "sites": sites, "forbid": forbid, "length": length}
    keywords |= {"spacing": spacing, "offset": offset, "margin": margin, "terrain": terrain, "installed": installed}
    goal = {"cover": cover, "budget": budget, "redundancy": redundancy, "weight": weight, "must_cover": must_cover}
    call = Call("verify", {**keywords, **goal, **options}).on_stock(stock)
    call.arguments.append(call.plan("plan", plan))
    if second is None:
        return _verdict(json_of(call))
    call.arguments.append(call.plan("second", second))
    found = json_of(call)
    plans = [_verdict(own) for own in found["plans"]]
    return _verdict({**found["plans"][1], **found, "plans": plans})


def _verdict(found: dict[str, Any]) -> Verdict:
    verdict = Verdict(**{key: found[key] for key in Verdict._fields if key in found})
    vars(verdict).update({key: value for key, value in found.items() if key not in Verdict._fields})
    return verdict
