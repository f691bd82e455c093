"""Keywords as the flags of the command, which alone knows their rules and defaults."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any, Literal, TypeAlias, TypedDict

from . import _inputs, _terrain
from ._inputs import Geometry, Given, Path, Sites, Table
from ._result import Result
from ._terrain import Terrain

Duration: TypeAlias = "float | str | timedelta"
Plan: TypeAlias = "Result | Table"
Conditions: TypeAlias = "Mapping[str, object] | str | Sequence[str]"


class MapOptions(TypedDict, total=False):
    unit: str | None
    crs: Any
    layer: str | Sequence[str] | None
    where: Conditions | None


class ReadOptions(MapOptions, total=False):
    format: Literal["csv", "xlsx", "json", "rdr"] | None
    encoding: str | None
    decimal: Literal["point", "comma"] | None
    sheet: str | None
    ignore_column: str | Sequence[str] | None
    column: Conditions | None


class AccessOptions(TypedDict, total=False):
    token: str | None
    token_file: Path | None
    tls_ca: Path | None
    tls_cert: Path | None
    tls_key: Path | None
    connect_timeout: Duration | None


class JobOptions(ReadOptions, total=False):
    node_limit: int | None
    memory_limit: int | str | None


class RunOptions(JobOptions, AccessOptions, total=False):
    output: Path | Sequence[Path] | None
    plot: Path | Sequence[Path] | None
    tiles: str | None
    tiles_credit: str | None


class SightOptions(TypedDict, total=False):
    terrain_unit: Literal["m", "ft"] | None
    void_height: float | None
    height: float | None
    target_height: float | None
    refraction: float | None
    sight_step: float | None


class EditOptions(TypedDict, total=False):
    site_edits: Table | None


class GroundRunOptions(RunOptions, SightOptions, EditOptions, total=False):
    pass


class GroundOptions(SightOptions, EditOptions, total=False):
    terrain: Terrain | None
    spacing: float | None
    offset: float | None
    margin: float | None
    redundancy: int | None
    weight: str | None
    must_cover: Conditions | None
    installed: Plan | Sequence[Plan] | None
    gap: float | None
    time_limit: Duration | None


class CurveOptions(RunOptions, GroundOptions, total=False):
    threads: int | None
    workers: int | None
    coordinator: str | None


class VerifyOptions(ReadOptions, SightOptions, EditOptions, total=False):
    output: Path | Sequence[Path] | None
    plot: Path | Sequence[Path] | None


class SolveOptions(JobOptions, total=False):
    route: Geometry | None
    bound: Literal["coverage", "subgradient"] | None
    multipliers: Literal["fixed-cost", "zero"] | None
    gap: float | None
    time_limit: Duration | None


class PlanOptions(JobOptions, GroundOptions, total=False):
    cover: float | str | None
    budget: float | str | None
    sites: Sites | None
    forbid: Geometry | None


_NUMBERS = {int, float}
_FILES = {"route", "sites", "forbid", "terrain", "installed"}
_PATHS = {"token_file", "tls_ca", "tls_cert", "tls_key", "output", "plot"}
_KEYWORDS = {"length", "points"}.union(
    *(options.__optional_keys__ for options in (CurveOptions, SolveOptions, PlanOptions))
)


def in_keywords(message: str) -> str:
    """A message of the command, with its flags spelled as keywords."""

    def keyword(found: re.Match[str]) -> str:
        name = found[2].replace("-", "_")
        return f"`{name}`" if name in _KEYWORDS else found[0]

    return re.sub(r"""(?<![\w"-])(')?--([a-z]+(?:-[a-z]+)*)(?: <[\w=]+>)?(?(1)')""", keyword, message)


def check(options: Mapping[str, object], known: Any, function: str) -> None:
    for name in options:
        if name not in known.__optional_keys__:
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def _flag(name: str, value: object) -> str:
    return f"--{name.replace('_', '-')}={value}"


# A small search takes only microseconds.
_number_flag = functools.lru_cache(typed=True)(_flag)


class Call:
    """The arguments of a command, and what stands in memory for the files that they name."""

    def __init__(self, command: str, keywords: Mapping[str, Any]) -> None:
        self.arguments = [command]
        self.given: dict[str, Given] = {}
        self.token: str | None = None
        # With a spacing there are sites even if none is given.
        self._may_be_empty = {"forbid"} if keywords.get("spacing") is None else {"forbid", "sites"}
        for name, value in keywords.items():
            if value is None:
                continue
            if name == "token":
                self.token = value
            elif name == "budget" and value == math.inf:
                self.arguments.append("--budget=unlimited")
            elif type(value) in _NUMBERS and name not in _FILES:
                self.arguments.append(_number_flag(name, value))
            else:
                self.arguments += [_flag(name, text) for text in self._texts(name, value)]

    def on(self, *operands: str) -> Call:
        self.arguments += ["--", *operands]
        return self

    def on_stock(self, stock: Any) -> Call:
        return self.on(
            _inputs.path_of(stock) if _inputs.is_path(stock) else self.hold("stock", _inputs.table("stock", stock))
        )

    def hold(self, name: str, contents: Given) -> str:
        self.given[f"<{name}>"] = contents
        return f"<{name}>"

    def plan(self, name: str, plan: Any) -> str:
        """The file of a plan that is read back."""
        if _inputs.is_path(plan):
            return _inputs.path_of(plan)
        if isinstance(plan, Result):
            plan = plan.to_dict()
        if hasattr(plan, "to_crs"):
            return self.hold(name, _inputs.geojson(name, plan if "kind" in plan else plan.assign(kind="sensor")))
        if _is_document(plan):
            return self.hold(name, _inputs.dumps(plan))
        return self.hold(name, _inputs.table(name, plan))

    def _texts(self, name: str, value: Any) -> Sequence[object]:
        if name == "installed":
            plans = value if isinstance(value, list | tuple) and not _are_sensors(value) else [value]
            return [self.plan(f"{name}[{at}]" if len(plans) > 1 else name, plan) for at, plan in enumerate(plans)]
        if name == "site_edits":
            return [self._file(name, value)]
        if name in _FILES:
            parts = _terrain.parts(value) if name == "terrain" else _inputs.parts(value)
            if not parts and name not in self._may_be_empty:
                raise ValueError(f"{name} is empty")
            return [self._file(f"{name}[{at}]" if len(parts) > 1 else name, part) for at, part in enumerate(parts)]
        if isinstance(value, timedelta):
            return [value.total_seconds()]
        if name in {"where", "must_cover", "column"} and isinstance(value, Mapping):
            return [f"{key}={wanted}" for key, wanted in value.items()]
        values = value if isinstance(value, list | tuple) else [value]
        return [_inputs.path_of(path) for path in values] if name in _PATHS else values

    def _file(self, name: str, value: Any) -> str:
        if _inputs.is_path(value):
            return _inputs.path_of(value)
        if name.startswith("terrain"):
            return _terrain.file_of(value) or self.hold(name, _terrain.geotiff(name, value))
        is_table = name.startswith("site") and not _inputs.is_geometry(value)
        return self.hold(name, (_inputs.table if is_table else _inputs.geojson)(name, value))


def _is_document(plan: object) -> bool:
    return isinstance(plan, Mapping) and ("discs" in plan or "features" in plan)


def _are_sensors(items: Sequence[object]) -> bool:
    return bool(items) and all(isinstance(item, Mapping) and not _is_document(item) for item in items)


def is_endless(time_limit: object) -> bool:
    return time_limit in (None, math.inf, "none")
