"""The page's two Bokeh charts."""

from typing import Any

from bokeh import models
from bokeh.plotting import figure

BLUE, ORANGE, RED, PALE = "#0072B2", "#E69F00", "#D55E00", "#cccccc"


def empty_charts() -> list[Any]:
    """The scripts find their parts by name, and fill them."""

    def source(name: str, *more: str) -> Any:
        return models.ColumnDataSource({column: [] for column in ("x", "y", *more)}, name=name)

    common: dict[str, Any] = {"sizing_mode": "stretch_width", "height": 400, "context_menu": None}
    points = figure(
        name="points", tools="pan,box_zoom,zoom_in,zoom_out,reset", toolbar_location="above", active_drag=None, **common
    )
    points.toolbar.logo = None
    points.scatter(source=source("hidden"), size=4, color=PALE, line_color=None)
    points.scatter(source=source("shown", "size"), size="size", color=BLUE, line_color=None)
    for name, colour, marker in (("pinned", ORANGE, "square"), ("chosen", RED, "circle")):
        points.scatter(source=source(name), size=16, marker=marker, fill_color=None, line_color=colour, line_width=3)
    points.js_on_event("tap", models.CustomJS(code="explorer.tapPoint(cb_obj.x, cb_obj.y)"))
    for axis, name in zip(points.axis, "xy", strict=True):
        axis.update(name=f"{name} axis", axis_label_text_font_style="normal")
        axis.formatter = models.CustomJSTickFormatter(code="return explorer.brief(tick)")
        axis.ticker = models.BasicTicker(desired_num_ticks=4)

    lines = figure(name="lines", toolbar_location=None, tools="", y_range=models.Range1d(start=-12, end=112), **common)
    lines.multi_line("x", "y", source=source("shown lines"), color=BLUE, alpha=0.15)
    for name, colour, dash in (("pinned lines", ORANGE, "dashed"), ("chosen lines", RED, "solid")):
        lines.multi_line("x", "y", source=source(name), color=colour, line_width=3, line_dash=dash)
    lines.text(
        "x",
        "y",
        "text",
        source=source("ends", "text"),
        text_align="center",
        text_baseline="middle",
        text_font_size="11px",
    )
    lines.js_on_event("tap", models.CustomJS(code="explorer.tapLine(cb_obj.x, cb_obj.y)"))
    lines.x_range.update(range_padding=0.3)
    lines.xaxis.update(
        ticker=list(range(6)), formatter=models.CustomJSTickFormatter(code="return explorer.criterion(tick)")
    )
    lines.yaxis.update(ticker=[0, 50, 100], axis_label="from worst to best (%)", axis_label_text_font_style="normal")
    return [points, lines]
