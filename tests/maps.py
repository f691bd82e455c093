"""Works the map of a plan as a user does: by what the screen shows."""

import contextlib
import http.server
import io
import math
import re
import threading

import numpy as np
from PIL import Image
from playwright.sync_api import expect

TILE = re.compile(r"https://(a\.tile\.opentopomap\.org|tile\.openstreetmap\.org)/(\d+)/(\d+)/(\d+)\.png")
PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True, "device_scale_factor": 2}
WHILE_BUSY = """async (stage) => {
    for (let frame = 0; frame < 60 && stage.ariaBusy !== "false"; frame++) await new Promise(requestAnimationFrame);
}"""


def watched_page(browser, **options):
    """A page, and the lists of its errors and its requests."""
    page = browser.new_page(**{"viewport": {"width": 1280, "height": 800}, **options})
    faults, requests = [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: requests.append(request.url))
    return page, faults, requests


def serve_tiles(page):
    """A chessboard: green where column and row have the same parity, else red. Returns the requests."""
    asked = []

    def answer(route):
        asked.append(route.request)
        column, row = map(int, TILE.fullmatch(route.request.url).groups()[2:])
        picture = io.BytesIO()
        Image.new("RGB", (256, 256), "red" if (column + row) % 2 else "lime").save(picture, "PNG")
        route.fulfill(body=picture.getvalue(), content_type="image/png")

    page.route(TILE, answer)
    return asked


@contextlib.contextmanager
def tile_server(deepest):
    """Green tiles on loopback. Yields its origin and the paths that it is asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            if int(self.path.split("/")[1]) > deepest:
                return self.send_error(404)
            self.send_response(200)
            self.end_headers()
            Image.new("RGB", (256, 256), "lime").save(self.wfile, "PNG")

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()


def northing(latitude):
    return math.degrees(math.asinh(math.tan(math.radians(latitude))))


class Map:
    def __init__(self, page, frame=None):
        self.page, self.root = page, (frame or page).locator(".plan-map")
        self.card = self.root.locator(".card")
        self.settle()

    def settle(self):
        stage = self.root.locator(".stage")
        # `expect` alone would look again only after long pauses.
        stage.evaluate(WHILE_BUSY)
        expect(stage).to_have_attribute("aria-busy", "false")
        self.box = self.root.locator(".surface").bounding_box()

    def spot(self, right, down):
        return round(self.box["x"] + right * self.box["width"]), round(self.box["y"] + down * self.box["height"])

    def position(self, x, y):
        """The longitude and latitude that the map states for a pixel."""
        self.page.mouse.move(x, y)
        latitude, longitude = map(float, self.root.locator(".pointer").text_content().split(","))
        return longitude, latitude

    def survey(self):
        """Returns the function from longitude and latitude to a pixel, by the formula of Web Mercator."""
        self.settle()
        (left, top), (right, _) = self.spot(0.03, 0.85), self.spot(0.97, 0.85)
        (west, north), (east, _) = self.position(left, top), self.position(right, top)
        self.pixels_a_degree = scale = (right - left) / ((east - west) % 360)
        return lambda longitude, latitude: (
            left + scale * ((longitude - west + 90) % 360 - 90),
            top - scale * (northing(latitude) - northing(north)),
        )

    def click(self, place):
        self.page.mouse.click(*self.survey()(place["longitude"], place["latitude"]))

    def drag(self, start, right, down):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(start[0] + right, start[1] + down, steps=4)
        self.page.mouse.up()

    def button(self, name):
        return self.root.get_by_role("button", name=name)

    def facts(self, of=".card"):
        titles, values = (self.root.locator(f"{of} {tag}").all_text_contents() for tag in ("dt", "dd"))
        return dict(zip(titles, values, strict=True))

    def colours(self):
        """Returns the function from a pixel to its red, green and blue."""
        self.settle()
        pixels = np.asarray(Image.open(io.BytesIO(self.page.screenshot(scale="css"))).convert("RGB")).astype(int)
        return lambda x, y: tuple(pixels[int(y), int(x)])


def number(text):
    return float(text.split()[0].replace(",", "").rstrip("%"))


def is_purple(colour):
    """As the discs of the first model are, and nothing that lies below them."""
    return colour[2] - colour[1] > 20
