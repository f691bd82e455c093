"""Sees a command through while the interpreter stays free for progress, warnings and Ctrl-C."""

from __future__ import annotations

import contextlib
import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

from . import _native
from ._curve import Curve
from ._options import Call, in_keywords
from ._result import Result

_POLL_SECONDS = 0.02

# Worker processes must load this very package, whatever their folder and however it was found.
_START = "import sys; sys.path[:1] = [sys.argv.pop(1)]; from linecover.__main__ import main; main()"
_native.set_program([sys.executable or "python3", "-c", _START, os.path.dirname(os.path.dirname(__file__))])


class Note(UserWarning):
    """What was assumed or passed over in the input, or why there is no cover."""


class _Figures(NamedTuple):
    cost: float
    lower_bound: float
    gap: float
    nodes: int
    open_nodes: int
    seconds: float


class Progress(_Figures):
    """A search at one moment. The cost is infinite while there is no cover."""

    # These are no items of the tuple, which programs may unpack.
    covered_share: float | None = None
    """With a budget: what the best plan covers, and a share that no plan exceeds."""
    upper_bound: float | None = None

    def __repr__(self) -> str:
        shares = "".join(f", {key}={value!r}" for key, value in vars(self).items() if value is not None)
        return f"{super().__repr__()[:-1]}{shares})"


def _progress(figures: tuple[float, float, float, int, int, float, float | None, float | None]) -> Progress:
    progress = Progress(*figures[:6])
    progress.covered_share, progress.upper_bound = figures[6:]
    return progress


Callback: TypeAlias = Callable[[Progress], object]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has ended a search. In a notebook or at the prompt, the last one is `sys.last_value`."""

    result: Result | Curve
    """The best cover so far, with a true bound. For `curve`, the curve so far."""

    def __init__(self, result: Result | Curve) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"the best so far is in this exception's `result`: {self.result!r}"


def _answer(call: Call, progress: Callback | None = None) -> Any:
    run = _native.Run(call.arguments, call.given, call.token)
    try:
        while not run.wait(_POLL_SECONDS):
            _warn(run.take_notes())
            if progress and (figures := run.take_progress()):
                try:
                    progress(_progress(figures))
                except StopIteration:
                    progress = None
                    run.stop()
    except BaseException as stop:
        # While the input is still being read, there is no cover to wait for.
        if not run.stop():
            raise
        while not run.wait(_POLL_SECONDS):
            pass
        with contextlib.suppress(ValueError, RuntimeError):
            if isinstance(stop, KeyboardInterrupt) and not isinstance(answer := _collect(run), str):
                raise Interrupted(answer) from None
        raise
    answer = _collect(run)
    last = answer.points[-1] if isinstance(answer, Curve) and answer.points else answer
    if progress and isinstance(last, Result):
        with contextlib.suppress(StopIteration):
            progress(_progress(last._plan.progress))
    return answer


def _collect(run: _native.Run) -> Result | Curve | str:
    if notes := run.take_notes():
        _warn(notes)
    try:
        answer = run.take_answer()
    except (ValueError, RuntimeError) as error:
        raise type(error)(in_keywords(str(error))) from None
    if isinstance(answer, list):
        return Curve([Result(plan) for plan in answer])
    return answer if isinstance(answer, str) else Result(answer)


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        # The warning is to point at the caller's own line.
        frame, level = sys._getframe(), 1
        while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
            frame, level = frame.f_back, level + 1
        warnings.warn(in_keywords(note), Note, stacklevel=level)


def result_of(call: Call, progress: Callback | None = None) -> Result:
    result: Result = _answer(call, progress)
    return result


def curve_of(call: Call, progress: Callback | None = None) -> Curve:
    curve: Curve = _answer(call, progress)
    return curve


def json_of(call: Call) -> Any:
    return json.loads(_answer(call))
