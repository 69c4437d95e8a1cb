"""Puts a front, its charts and the scripts that drive them into one file."""

import json
import os
import re
from importlib.resources import files
from pathlib import Path

from bokeh.embed import json_item
from bokeh.resources import Resources

from bikp.explorer.again import again
from bikp.explorer.charts import empty_charts
from bikp.explorer.content import content, varying
from bikp.explorer.shown import ShownFront
from bikp.io.atomic import replacing

# A front with more points than this, or more points times items that vary, is shown as a shortlist.
MAX_POINTS, MAX_BITS, SHORTLIST = 20_000, 200_000_000, 1000
# They share one scope, in this order.
SCRIPTS = ("text", "solutions", "state", "filters", "items", "chosen", "shells", "command", "charts", "start")


def write_explorer(front: ShownFront, path: str | os.PathLike[str]) -> None:
    path = Path(path).expanduser()
    is_large = len(front) > MAX_POINTS or len(front) * int(varying(front).sum()) > MAX_BITS
    shown = front.shortlist(SHORTLIST) if is_large else front
    charts = [json_item(chart, chart.name) for chart in empty_charts()]
    data = content(shown) | again(shown, path) | {"charts": charts}
    folder = files("bikp.explorer")
    parts = {
        "style": (folder / "page.css").read_text("utf-8"),
        "bokeh": "\n".join(Resources("inline", components=["bokeh"], log_level="error").js_raw),
        "data": json.dumps(data, allow_nan=False).replace("<", "\\u003c"),  # A name cannot end the script.
        "scripts": "\n".join((folder / "scripts" / f"{name}.js").read_text("utf-8") for name in SCRIPTS),
    }
    page = re.sub(r"\{\{(\w+)\}\}", lambda place: parts[place[1]], (folder / "page.html").read_text("utf-8"))
    with replacing(path) as temporary:
        temporary.write_text(page, "utf-8")
