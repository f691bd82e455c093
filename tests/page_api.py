"""The routes of the planning page, without a browser."""

import contextlib
import http.client
import json
from urllib.parse import urlsplit

from support import PATIENCE, TOKEN, eventually

ENDLESS = [["spacing", "0.25"], ["gap", "0.000001"]]


class Api:
    def __init__(self, address, context=None):
        self.host, self.context = urlsplit(address).netloc, context
        self.headers = {"X-Linecover": "test", "Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"}

    def ask(self, method, path, body=None, headers=None):
        """A header of None is left out."""
        kind, more = (
            (http.client.HTTPSConnection, {"context": self.context})
            if self.context
            else (http.client.HTTPConnection, {})
        )
        headers = {name: value for name, value in {**self.headers, **(headers or {})}.items() if value}
        with contextlib.closing(kind(self.host, timeout=PATIENCE, **more)) as connection:
            connection.request(
                method,
                path if path.startswith("/") else f"/plan/{path}",
                json.dumps(body) if isinstance(body, dict) else body,
                headers,
            )
            answer = connection.getresponse()
            return answer.status, answer.read().decode(errors="replace")

    def json(self, *request):
        status, text = self.ask(*request)
        assert status == 200, text
        return json.loads(text)

    def order(self, stock, lines, flags=()):
        def file(path, role):
            return {"name": path.name, "role": role, **self.json("POST", "api/uploads", path.read_bytes())}

        return {"files": [file(stock, "stock"), file(lines, "route")], "flags": flags}

    def start(self, *inputs):
        return "api/plans/" + self.json("POST", "api/plans", self.order(*inputs))["id"]

    def when(self, plan, *phases):
        return eventually(phases, lambda: (state := self.json("GET", plan))["phase"] in phases and state)
