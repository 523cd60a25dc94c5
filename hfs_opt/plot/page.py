"""The Gantt chart as one interactive page that needs no network."""

import json
from collections.abc import Sequence
from html import escape
from importlib import resources
from typing import Any

from jinja2 import Template
from plotly.offline import get_plotlyjs

from hfs_opt.core.wording import number, plain
from hfs_opt.io.tables.cells.units import SECONDS
from hfs_opt.plot import colours
from hfs_opt.plot.layout import Bar, Box, Chart, moment

Json = dict[str, Any]


def gantt_page(chart: Chart) -> str:
    jobs = {name: at for at, name in enumerate(sorted({bar.job.name for bar in chart.bars}, key=_natural))}
    outcomes = {bar.job.name: _fate(bar) for bar in chart.bars}
    figure = {"data": _traces(chart, jobs), "layout": _layout(chart)}
    files = resources.files(__package__)
    template: Template = Template(files.joinpath("page.html").read_text(encoding="utf-8"), autoescape=True)
    return template.render(
        chart=chart,
        jobs=[plain(name) + (f" ({outcomes[name]})" if outcomes[name] else "") for name in jobs],
        # With no "<" in it, no name can end the script element.
        figure=json.dumps(figure, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
        script=files.joinpath("page.js").read_text(encoding="utf-8"),
    )


def _natural(name: str) -> tuple[str, int, str]:
    """Sorts J2 before J10."""
    return name.rstrip("0123456789").casefold(), len(name), name


def _traces(chart: Chart, jobs: dict[str, int]) -> list[Json]:
    """The first holds the operations. A trace with `customdata` says which job each of its bars belongs to."""
    late, lost = [bar for bar in chart.bars if bar.late], [bar for bar in chart.bars if bar.outcome.lost]
    clear = "rgba(0,0,0,0)"
    operations = _boxes(chart, "jobs", [bar.box for bar in chart.bars], [bar.colour for bar in chart.bars], 0.5) | {
        "customdata": [jobs[bar.job.name] for bar in chart.bars],
        "text": [_text(bar.job.name) for bar in chart.bars],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "insidetextfont": {"color": colours.INK, "size": 12},
        "unselected": {"marker": {"opacity": 0.2}, "textfont": {"color": "#BBBBBB"}},
        "hovertext": [_hover(chart, bar) for bar in chart.bars],
        "hoverinfo": "text",
        "showlegend": False,
    }
    setups = _boxes(chart, "setup", chart.setups, colours.SETUP) | {
        "hovertext": [f"setup of {number(box.end - box.start)}" for box in chart.setups],
        "hoverinfo": "text",
    }
    hatching = _boxes(chart, "lost job", [bar.box for bar in lost], clear, 0.5)
    hatching["marker"]["pattern"] = {
        "shape": "/",
        "size": 7,
        "solidity": 0.15,
        "fgcolor": colours.INK,
        "bgcolor": clear,
    }
    strips = _boxes(chart, "late job", [bar.box.late_strip() for bar in late], colours.LATE)
    marks = [
        setups,
        hatching | {"customdata": [jobs[bar.job.name] for bar in lost]},
        strips | {"customdata": [jobs[bar.job.name] for bar in late]},
        _boxes(chart, "batch", chart.batches, clear, 2),
    ]
    families = [
        _boxes(chart, f"family {_text(name)}", [Box(0, 0, 0, 0)], colour) for name, colour in chart.families.items()
    ]
    return [operations, *families, *(trace for trace in marks if trace["x"])]


def _boxes(chart: Chart, name: str, boxes: Sequence[Box], fill: str | list[str], outline: float = 0) -> Json:
    milliseconds = 1000 * SECONDS[chart.calendar.unit] if chart.calendar else 1
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "base": [_position(chart, box.start) for box in boxes],
        "x": [round((box.end - box.start) * milliseconds, 6) for box in boxes],
        "y": [round(box.middle, 4) for box in boxes],
        "width": [round(box.height, 4) for box in boxes],
        "marker": {"color": fill, "line": {"color": colours.INK, "width": outline}},
        "hoverinfo": "skip",
    }


def _layout(chart: Chart) -> Json:
    rows = [_text(row.machine) for row in chart.rows]
    return {
        "barmode": "overlay",
        "height": 130 + 44 * chart.row_scale * chart.bands[-1].bottom,
        "margin": {"t": 55, "r": 20, "b": 50, "l": 20},
        "font": {"family": "system-ui, sans-serif", "color": colours.INK},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "align": "left"},
        "uniformtext": {"mode": "hide", "minsize": 9},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "xaxis": {
            "type": "date" if chart.calendar else "linear",
            "title": {"text": chart.time_label},
            "range": [_position(chart, 0), _position(chart, chart.end * 1.01)],
            "gridcolor": colours.GRID,
        },
        "yaxis": {
            "range": [chart.bands[-1].bottom, 0],
            "tickvals": [row.middle for row in chart.rows],
            "ticktext": _with_stages(chart, rows),
            "automargin": True,
            "fixedrange": True,
            "showgrid": False,
            "zeroline": False,
        },
        "shapes": [
            {"type": "rect", "layer": "below", "fillcolor": colours.BAND, "line": {"width": 0}}
            | {"xref": "paper", "x0": 0, "x1": 1, "y0": band.top, "y1": band.bottom}
            for band in chart.bands[::2]
        ],
    }


def _with_stages(chart: Chart, machines: list[str]) -> list[str]:
    """A stage's name goes before that of its first machine."""
    labels = [f"{machine} " for machine in machines]
    for band in chart.bands:
        first = next(at for at, row in enumerate(chart.rows) if row.middle > band.top)
        labels[first] = f"<b>{_text(band.stage)}</b>\N{EM SPACE}{labels[first]}"
    return labels


def _hover(chart: Chart, bar: Bar) -> str:
    job, operation, calendar = bar.job, bar.operation, chart.calendar
    lines = [
        f"<b>{_text(job.name)}</b>" + ("" if job.family == job.name else f", family {_text(job.family)}"),
        f"{_text(operation.stage)} on {_text(operation.machine)}",
        f"{moment(operation.start, calendar)} to {moment(operation.end, calendar)}",
        f"job ends {moment(bar.outcome.end, calendar)}"
        + ("" if job.due is None else f", due {moment(job.due, calendar)}"),
        _fate(bar),
    ]
    return "<br>".join(filter(None, lines))


def _fate(bar: Bar) -> str:
    late = f"late by {number(bar.outcome.lateness or 0)}" if bar.late else ""
    return ", ".join(filter(None, [late, "lost" if bar.outcome.lost else ""]))


def _position(chart: Chart, time: float) -> float | str:
    return chart.calendar.date_of(time).isoformat(" ") if chart.calendar else time


def _text(name: str) -> str:
    """Plotly reads tags in its texts. It knows the entities for &, < and >, but not those for quotes."""
    return escape(plain(name), quote=False)
