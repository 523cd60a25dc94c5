"""A table for LaTeX's booktabs package."""

from hfs_opt.experiments.reports.blocks import Grid

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "λ": "lambda", "ρ": "rho", "σ": "sigma", "τ": "tau"}
_SIGNS = {"×": r"\times", "±": r"\pm", "≤": r"\le", "≥": r"\ge", "≈": r"\approx", "⌈": r"\lceil", "⌉": r"\rceil"}
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "–": "--", "`": ""}
    # A row that starts with a bracket or a star would be read as an option of the line break before it.
    | {"[": "{[}", "]": "{]}", "*": "{*}", "−": "$-$", "<": "$<$", ">": "$>$", "|": "$|$"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
    | {sign: f"${command}$" for sign, command in _SIGNS.items()}
)


def as_latex(caption: str, grid: Grid) -> str:
    header, *rows = (
        " & ".join(str(cell).translate(_ESCAPES) for cell in row) + r" \\" for row in (grid.header, *grid.rows)
    )
    columns = "".join("r" if grid.is_numeric(at) else "l" for at in range(len(grid.header)))
    lines = [
        r"% Needs \usepackage{booktabs}",
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{caption.translate(_ESCAPES)}}}",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\toprule",
        header,
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
