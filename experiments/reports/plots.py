"""The reports' plots."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hfs_opt.experiments.design.tables import Cell, Table

_MARKERS = "os^Dv"
_DASHES = ("-", "--", "-.", ":")
_COLOURS = 10
_LEGEND_ROWS = 18
# Beyond this ratio of the largest figure to the median one, linear axes would hide most points in a corner.
_WIDE_RANGE = 15


def against_print(table: Table) -> Figure:
    """Our figures, with their intervals, against the published ones."""
    figure, axes = _canvas("published", "ours, with 95% interval")
    cells = pd.DataFrame(table.cells(), columns=list(Cell._fields)).dropna(subset=["published", "ours"])
    for at, (column, own) in enumerate(cells.groupby("column", sort=False)):
        _with_intervals(axes, own["published"], own, label=str(column), linestyle="", **_style(at))
    figures = cells[["published", "ours"]].to_numpy().ravel()
    positive = figures[figures > 0]
    low, high = min(0, figures.min()), figures.max() or 1
    margin = 0.04 * (high - low)
    limits = (low - margin, high + margin)
    if len(positive) and high > _WIDE_RANGE * np.median(positive):
        linear = 10 ** np.floor(np.log10(np.median(positive)))
        axes.set_xscale("symlog", linthresh=linear)
        axes.set_yscale("symlog", linthresh=linear)
        limits = (1.5 * low - linear / 10, 1.5 * high)
    axes.plot(limits, limits, color="0.6", linewidth=1, zorder=0)
    axes.set(xlim=limits, ylim=limits, box_aspect=1)
    return _with_legend(figure, axes)


def curves(table: Table) -> Figure:
    """Each column against the rows' numbers. Rows that are not numbers are left out."""
    figure, axes = _canvas(table.corner, "")
    cells = pd.DataFrame(table.cells(), columns=list(Cell._fields))
    cells = cells.assign(x=pd.to_numeric(cells["row"], errors="coerce")).dropna(subset=["x"])
    for at, (column, own) in enumerate(cells.groupby("column", sort=False)):
        _with_intervals(axes, own["x"], own, label=str(column), **_style(at))
        if own["published"].notna().any():
            axes.plot(own["x"], own["published"], ":", fillstyle="none", label=f"{column}, published", **_style(at))
    return _with_legend(figure, axes)


def performance_ratios(runs: pd.DataFrame) -> pd.DataFrame:
    """Per case and method, the objective divided by the best on that case. Infinite for a run without a schedule."""
    objectives = runs.pivot(index="case", columns="method", values="objective")[list(runs["method"].unique())]
    best = objectives.min(axis=1)
    return objectives.div(best, axis=0).mask(objectives.eq(best, axis=0), 1.0).fillna(np.inf)


def performance_profile(runs: pd.DataFrame) -> Figure:
    """Dolan and Moré's profile: on what share of the cases each method is within a factor of the best."""
    figure, axes = _canvas("objective ÷ the best method's", "share of runs within that factor")
    ratios = performance_ratios(runs)
    finite = ratios.to_numpy()[np.isfinite(ratios.to_numpy())]
    steps = np.unique([1, *finite, 1 + max(0.01, 1.05 * (finite.max(initial=1) - 1))])
    for at, (method, own) in enumerate(ratios.items()):
        shares = np.searchsorted(np.sort(own), steps, side="right") / len(own)
        dashes = _DASHES[at % len(_DASHES)]
        axes.step(
            steps, shares, where="post", label=str(method), linewidth=1.8, color=f"C{at % _COLOURS}", linestyle=dashes
        )
    axes.set(xlim=(1, steps[-1]), ylim=(-0.02, 1.02))
    return _with_legend(figure, axes)


def _canvas(across: str, up: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(7.2, 4.4), layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel=across, ylabel=up)
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
    return figure, axes


def _style(at: int) -> dict[str, Any]:
    return {"color": f"C{at % _COLOURS}", "marker": _MARKERS[at // _COLOURS % len(_MARKERS)], "markersize": 4}


def _with_intervals(axes: Axes, across: "pd.Series[float]", cells: pd.DataFrame, **style: Any) -> None:
    axes.vlines(across, cells["ci_low"], cells["ci_high"], color=style["color"], linewidth=0.8, alpha=0.45)
    axes.plot(across, cells["ours"], **style)


def _with_legend(figure: Figure, axes: Axes) -> Figure:
    # Named outright, since matplotlib would drop a label that starts with _ and read one with $ as a formula.
    lines = [line for line in axes.lines if not str(line.get_label()).startswith("_child")]
    labels = [str(line.get_label()).replace("$", r"\$") for line in lines]
    figure.legend(lines, labels, loc="outside right upper", frameon=False, ncols=1 + len(lines) // _LEGEND_ROWS)
    return figure
