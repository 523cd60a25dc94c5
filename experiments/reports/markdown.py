"""A report as Markdown."""

import re
from collections.abc import Iterable

from hfs_opt.experiments.reports.blocks import Block, Bullets, Grid, Heading, Paragraph, Picture

# An underscore within a word, and a < before a space or a digit, are no markup.
_MARKUP = re.compile(r"[\\*|\[\]]|<(?=[A-Za-z/!?])|(?<!\w)_|_(?!\w)")


def as_markdown(title: str, blocks: Iterable[Block]) -> str:
    return "\n\n".join([f"# {_escaped(title)}", *filter(None, map(_block, blocks))]) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"## {_escaped(block.text)}"
        case Paragraph():
            return f"**{_escaped(block.text)}**" if block.is_warning else _escaped(block.text)
        case Bullets():
            return "\n".join(f"- {_escaped(item)}" for item in block.items)
        case Grid():
            return markdown_grid(block)
        case Picture():
            return ""


def markdown_grid(grid: Grid) -> str:
    header, *rows = (f"| {' | '.join(_escaped(str(cell)) for cell in row)} |" for row in (grid.header, *grid.rows))
    rule = "".join("|--:" if grid.is_numeric(at) else "|---" for at in range(len(grid.header))) + "|"
    return "\n".join([header, rule, *rows])


def _escaped(text: str) -> str:
    """Spans between backticks stay code."""
    parts = re.split(r"(`[^`|]+`)", " ".join(text.split()))
    return "".join(part if at % 2 else _MARKUP.sub(r"\\\g<0>", part) for at, part in enumerate(parts))
