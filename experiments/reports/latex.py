"""A table for LaTeX's booktabs package. One that is too large for a page of the article class comes in parts."""

import math
import textwrap
from collections.abc import Iterator, Sequence

from hfs_opt.experiments.reports.blocks import Grid

# What fits a page in \footnotesize, and the padding of a column, in widths of a digit.
_PAGE_WIDTH, _PAGE_ROWS = 80, 48
_PADDING = 2.0
_NARROW, _WIDE = 0.7, 1.45
_HEADER_LETTERS = 10

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "λ": "lambda", "ρ": "rho", "σ": "sigma", "τ": "tau"}
_SIGNS = {"×": r"\times", "±": r"\pm", "≤": r"\le", "≥": r"\ge", "≈": r"\approx", "⌈": r"\lceil", "⌉": r"\rceil"}
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "–": "--", "`": ""}
    # A row that starts with a bracket or a star would be read as an option of the line break before it.
    | {"[": "{[}", "]": "{]}", "*": "{*}", "−": "$-$", "<": "$<$", ">": "$>$", "|": "$|$"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
    | {"Δ": r"$\Delta$"}
    | {sign: f"${command}$" for sign, command in _SIGNS.items()}
)


def as_latex(caption: str, grid: Grid) -> str:
    first, *rest = (
        Grid(
            [grid.header[at] for at in columns],
            [[row[at] for at in columns] for row in grid.rows[top : top + _PAGE_ROWS]],
        )
        for columns in _column_groups(grid)
        for top in range(0, len(grid.rows) or 1, _PAGE_ROWS)
    )
    lines = [r"% Needs \usepackage{booktabs}", *_table(first, rf"\caption{{{caption.translate(_ESCAPES)}}}")]
    for part in rest:
        lines += _table(part, r"\addtocounter{table}{-1}\caption[]{Continued.}")
    return "\n".join(lines) + "\n"


def _column_groups(grid: Grid) -> list[list[int]]:
    """Each starts with the rows' labels. They are as few as the page allows, and about equally large."""
    label, *widths = (
        _PADDING + max(map(_width, [*_header_lines(header), *(str(row[at]) for row in grid.rows)]))
        for at, header in enumerate(grid.header)
    )
    fitting = max(1, int((_PAGE_WIDTH - label) / max(widths)))
    size = (
        len(widths) if label + sum(widths) <= _PAGE_WIDTH else math.ceil(len(widths) / math.ceil(len(widths) / fitting))
    )
    return [[0, *range(1, len(grid.header))[first : first + size]] for first in range(0, len(widths), size)]


def _width(text: str) -> float:
    return sum(_NARROW if c in " .,:()-ilftr" else _WIDE if c.isupper() or c in "=+%mw" else 1 for c in text)


def _header_lines(header: str) -> Sequence[str]:
    return textwrap.wrap(header, _HEADER_LETTERS, break_long_words=False, break_on_hyphens=False) or [""]


def _header_cell(header: str, alignment: str) -> str:
    lines = [line.translate(_ESCAPES) for line in _header_lines(header)]
    stacked = r" \\ ".join(lines)
    return stacked if len(lines) == 1 else rf"\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{stacked}\end{{tabular}}"


def _table(grid: Grid, caption: str) -> Iterator[str]:
    alignments = ["r" if grid.is_numeric(at) else "l" for at in range(len(grid.header))]
    yield from (
        r"\begin{table}",
        r"\centering\footnotesize\setlength{\tabcolsep}{4pt}\setlength{\belowcaptionskip}{4pt}",
        caption,
    )
    yield from (rf"\begin{{tabular}}{{{''.join(alignments)}}}", r"\toprule")
    yield " & ".join(map(_header_cell, grid.header, alignments)) + r" \\"
    yield r"\midrule"
    yield from (" & ".join(str(cell).translate(_ESCAPES) for cell in row) + r" \\" for row in grid.rows)
    yield from (r"\bottomrule", r"\end{tabular}", r"\end{table}")
