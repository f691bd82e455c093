"""Cover rivers, borders and pipelines with sensors of variable range at least cost, with a proved gap.

>>> import linecover
>>> stock = {"name": ["small", "large"], "fixed_cost": [1, 60], "quadratic_cost": [100, 1], "count": [2, 1]}
>>> result = linecover.solve(stock, length=1)
>>> result.status, round(result.cost), len(result.discs)
('optimal', 52, 2)

`plan` covers real lines with straight-line reach, `curve` sets cost against cover, `solve` covers a length, `verify`
checks any plan, and `Client` looks after the jobs of a cluster.
"""

import pkgutil

from ._client import Client
from ._commands import curve, plan, solve
from ._curve import Curve
from ._native import __version__
from ._result import Result
from ._running import Interrupted, Note, Progress
from ._verify import Verdict, verify

# gRPC stubs that a program generates from the .proto files are the package `linecover.v1`, and must still be found.
__path__ = pkgutil.extend_path(__path__, __name__)

__all__ = [
    "Client",
    "Curve",
    "Interrupted",
    "Note",
    "Progress",
    "Result",
    "Verdict",
    "__version__",
    "curve",
    "plan",
    "solve",
    "verify",
]
