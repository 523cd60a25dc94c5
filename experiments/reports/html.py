"""A report as one HTML file that loads nothing else."""

import base64
import io
import re
import warnings
from collections.abc import Iterable
from html import escape
from importlib import resources

from hfs_opt.experiments.reports.blocks import Block, Bullets, Figures, Grid, Heading, Paragraph, Picture

_NARROW_COLUMNS = 7
_VERDICT_CLASSES = {"confirmed": "yes", "contradicted": "no", "inconclusive": "open", "not comparable": "open"}


def as_html(title: str, blocks: Iterable[Block]) -> str:
    style = resources.files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{escape(title)}</h1>",
        *map(_block, blocks),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"<h2>{_text(block.text)}</h2>"
        case Paragraph():
            return f'<p class="warning">{_text(block.text)}</p>' if block.is_warning else f"<p>{_text(block.text)}</p>"
        case Bullets():
            return "<ul>" + "".join(f"<li>{_text(item)}</li>" for item in block.items) + "</ul>"
        case Grid():
            return _grid(block)
        case Picture():
            return f'<img alt="{escape(block.description)}" src="data:image/svg+xml;base64,{_svg(block)}">'


def _text(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def _grid(grid: Grid) -> str:
    header = "".join(
        f'<th class="{"number" if grid.is_numeric(at) else "words"}">{_text(label)}</th>'
        for at, label in enumerate(grid.header)
    )
    rows = "\n".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in grid.rows)
    kind = "grid wide" if len(grid.header) > _NARROW_COLUMNS else "grid"
    return f'<div class="{kind}"><table><thead><tr>{header}</tr></thead><tbody>\n{rows}\n</tbody></table></div>'


def _cell(cell: str | Figures) -> str:
    if isinstance(cell, str):
        verdict = _VERDICT_CLASSES.get(cell)
        return f'<td><span class="verdict {verdict}">{cell}</span></td>' if verdict else f"<td>{_text(cell)}</td>"
    emphasis = " differs" if cell.differs else ""
    published = f' <span class="published{emphasis}">({escape(cell.published)})</span>' if cell.published else ""
    interval = f" <small>{escape(cell.interval)}</small>" if cell.interval else ""
    return f'<td class="number">{escape(cell.ours or "–")}{interval}{published}</td>'


def _svg(picture: Picture) -> str:
    from matplotlib import rc_context

    file = io.BytesIO()
    # The browser sets the text, so it needs none of the letters that matplotlib's own font lacks.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "hfs-opt"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        picture.draw().savefig(file, format="svg", metadata={"Date": None})
    return base64.b64encode(file.getvalue()).decode()
