"""A browser page that writes down whatever goes wrong in it, or in a window that it opens."""

import re
from pathlib import Path

_OUTSIDE = re.compile(r"^(?!file:|data:|blob:|about:|http://127\.0\.0\.1[:/])")


class Tab:
    """`page` is Playwright's. `problems` lists failed and outside requests, and script errors."""

    def __init__(self, context, address):
        self.problems = []
        note = self.problems.append
        context.set_default_timeout(120_000)
        context.route(_OUTSIDE, lambda route: route.abort())
        context.on("requestfailed", lambda request: note(f"failed request: {request.url}"))
        context.on("response", lambda r: r.status >= 400 and note(f"status {r.status}: {r.url}"))
        context.on("console", lambda m: m.type == "error" and note(f"console error: {m.text}"))
        context.on("weberror", lambda error: note(f"script error: {error.error}"))
        self.page = context.new_page()
        self.page.goto(address.resolve().as_uri() if isinstance(address, Path) else address)

    def drag(self, handle, track, share, release=True):
        """Press the mouse on `handle` and move it to `share` (0 to 1) of the way along `track`."""
        handle.hover()
        self.page.mouse.down()
        box = track.bounding_box()
        self.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=4)
        if release:
            self.page.mouse.up()
