"""The Gantt chart as a Matplotlib figure."""

from collections.abc import Iterable
from typing import Any

from matplotlib import style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from hfs_opt.plot import colours
from hfs_opt.plot.canvas import POINTS_PER_INCH, Picture, new_picture
from hfs_opt.plot.date_ticks import date_ticks
from hfs_opt.plot.labels import FONT_SIZES, label_bars
from hfs_opt.plot.layout import Box, Chart
from hfs_opt.plot.lettering import Lettering


def gantt_figure(chart: Chart) -> Picture:
    jobs = {bar.job.name for bar in chart.bars}
    names = [chart.title, *(b.stage for b in chart.bands), *(row.machine for row in chart.rows), *jobs, *chart.families]
    lettering = Lettering(names)
    # A user's dark or TeX style would hide the marks, or read names as formulas.
    with style.context("default"):
        figure = new_picture(*_size(chart))
        axes = figure.add_subplot()
        _draw_rows(axes, chart, lettering)
        _draw_time_axis(axes, chart)
        _draw_headings(axes, chart, lettering, keys=_draw_work(axes, chart))
        # What fits into a bar is known only once the axes have their place.
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        label_bars(axes, chart, lettering)
    return figure


def _size(chart: Chart) -> tuple[float, float]:
    """In inches: wide enough for an upright label on most bars, within what a viewer can still open."""
    lengths = sorted(bar.box.end - bar.box.start for bar in chart.bars) or [chart.end]
    width = 1.5 + 0.16 * chart.end / lengths[len(lengths) // 4]
    return min(max(width, 11), 26), min(1.4 + 0.42 * chart.row_scale * chart.bands[-1].bottom, 40)


def _draw_rows(axes: Axes, chart: Chart, lettering: Lettering) -> None:
    axes.set_ylim(chart.bands[-1].bottom, 0)
    for band in chart.bands[::2]:
        axes.axhspan(band.top, band.bottom, color=colours.BAND, linewidth=0, zorder=0)
    row_points = axes.figure.bbox.height / axes.figure.dpi * POINTS_PER_INCH / chart.bands[-1].bottom
    rows = chart.rows if row_points >= FONT_SIZES[-1] else []
    machines = [lettering.text(row.machine, 28) for row in rows]
    size = min(FONT_SIZES[0], 0.85 * row_points)
    axes.set_yticks([row.middle for row in rows], machines, fontsize=size, **lettering.style)
    stage_axis = axes.secondary_yaxis("left")
    stage_axis.set_ticks(
        [(band.top + band.bottom) / 2 for band in chart.bands],
        [lettering.text(band.stage, 24) for band in chart.bands],
        fontsize=10,
        fontweight="bold",
        **lettering.style,
    )
    widest = max((lettering.width(machine) for machine in machines), default=0)
    stage_axis.tick_params(length=0, pad=widest * size + 16)
    stage_axis.spines[:].set_visible(False)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)


def _draw_time_axis(axes: Axes, chart: Chart) -> None:
    axes.set_xlim(0, chart.end * 1.01)
    axes.set_xlabel(chart.time_label)
    axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    if chart.calendar:
        axes.set_xticks(*date_ticks(chart.calendar, axes.get_xlim()[1]))
    axes.grid(axis="x", color=colours.GRID, linewidth=0.6)
    axes.set_axisbelow(True)


def _draw_work(axes: Axes, chart: Chart) -> dict[str, Artist]:
    """Returns the legend's key for each kind of mark that the chart has."""
    keys: dict[str, Artist] = {}

    def draw(label: str | None, boxes: Iterable[Box], **look: Any) -> None:
        corners = [
            [(start, top), (end, top), (end, top + height), (start, top + height)] for start, end, top, height in boxes
        ]
        if corners:
            axes.add_collection(PolyCollection(corners, gid=label or "jobs", **look), autolim=False)
            if label:
                keys[label] = Patch(**look)

    # Outlines would swallow the bars of a very large schedule.
    outline = 0.4 if len({bar.job.name for bar in chart.bars}) <= 400 else 0
    fills = [bar.colour for bar in chart.bars]
    draw("setup", chart.setups, facecolor=colours.SETUP, linewidth=0)
    draw(None, (bar.box for bar in chart.bars), facecolor=fills, edgecolor=colours.INK, linewidth=outline)
    lost = (bar.box for bar in chart.bars if bar.outcome.lost)
    draw("lost job", lost, facecolor="none", edgecolor=colours.INK, hatch="////", linewidth=outline)
    draw("late job", (bar.box.late_strip() for bar in chart.bars if bar.late), facecolor=colours.LATE, linewidth=0)
    draw("batch", chart.batches, facecolor="none", edgecolor=colours.INK, linewidth=1.4)
    return keys


def _draw_headings(axes: Axes, chart: Chart, lettering: Lettering, keys: dict[str, Artist]) -> None:
    heading = "\n".join(filter(None, [lettering.text(chart.title, 100), chart.subtitle]))
    axes.set_title(heading, loc="left", fontsize=11, **lettering.style)
    families = [(f"family {lettering.text(name, 18)}", Patch(color=fill)) for name, fill in chart.families.items()]
    if entries := [*families, *keys.items()]:
        labels, handles = zip(*entries, strict=True)
        font = lettering.font(9)
        legend = axes.figure.legend(handles, labels, loc="outside lower center", ncols=6, frameon=False, prop=font)
        for text in legend.get_texts():
            text.set(**lettering.style)
