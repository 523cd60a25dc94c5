"""Jobs' names on the bars of a picture."""

from typing import NamedTuple

from matplotlib.axes import Axes

from hfs_opt.plot.canvas import POINTS_PER_INCH
from hfs_opt.plot.layout import Bar, Box, Chart
from hfs_opt.plot.lettering import Lettering

FONT_SIZES = (9, 7.5, 6, 5)
_LENGTHS = (40, 20, 12, 8, 6)
# Each label takes milliseconds to draw.
_MOST_LABELS = 3000


class Label(NamedTuple):
    text: str
    size: float
    rotation: int


def label_bars(axes: Axes, chart: Chart, lettering: Lettering) -> None:
    """Names every bar that has room, or none if there are too many."""
    points = POINTS_PER_INCH / axes.figure.dpi
    per_time, per_row = axes.bbox.width * points / axes.get_xlim()[1], axes.bbox.height * points / axes.get_ylim()[0]
    labelled = [
        (bar, box, label)
        for bar in chart.bars
        for box in [_clear_part(bar)]
        if (label := _fit(lettering, bar.job.name, (box.end - box.start) * per_time, box.height * per_row))
    ]
    if len(labelled) > _MOST_LABELS:
        return
    for bar, box, label in labelled:
        axes.text(
            (box.start + box.end) / 2,
            box.middle,
            label.text,
            fontsize=label.size,
            rotation=label.rotation,
            rotation_mode="anchor",
            horizontalalignment="center",
            verticalalignment="center",
            bbox={"facecolor": bar.colour, "linewidth": 0, "pad": 0.5} if bar.outcome.lost else None,
            clip_on=True,
            **lettering.style,
        )


def _clear_part(bar: Bar) -> Box:
    return bar.box._replace(height=bar.box.height - bar.box.late_strip().height) if bar.late else bar.box


def _fit(lettering: Lettering, name: str, across: float, down: float) -> Label | None:
    """The largest size that fits so many points, lying or else upright. A name is shortened only if no size fits."""
    if min(across, down) < FONT_SIZES[-1]:
        return None
    for text in dict.fromkeys(lettering.text(name, most) for most in _LENGTHS):
        for size in FONT_SIZES:
            for rotation, length, thickness in ((0, across, down), (90, down, across)):
                if size <= thickness and lettering.width(text) * size + 1.5 <= length:
                    return Label(text, size, rotation)
    return None
