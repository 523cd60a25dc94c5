import re

from hfs_opt.experiments.design.estimates import Estimate
from hfs_opt.experiments.design.tables import Table
from hfs_opt.experiments.reports.blocks import Figures, Grid, interval
from hfs_opt.experiments.reports.latex import as_latex
from hfs_opt.experiments.reports.markdown import markdown_grid
from hfs_opt.experiments.reports.paper_report import table_grid

TABLE = Table(
    name="table1",
    title="Errors",
    corner="λ | n",
    ours={("[1, 5]", "a_b"): Estimate(0.126, 0.1, 0.15), ("[1, 5]", "5%"): Estimate(-0.001, -0.1, 0.1)},
    published={("[1, 5]", "a_b"): 0.1578, ("[1, 5]", "5%"): 0.1, ("Sum", "a_b"): 2},
)


def test_markdown_has_the_papers_shape_and_its_printed_digits():
    assert markdown_grid(table_grid(TABLE)).splitlines() == [
        r"| λ \| n | a_b | 5% |",
        "|---|--:|--:|",
        r"| \[1, 5\] | 0.13 (0.1578) | 0.00 (0.10) |",
        "| Sum | – (2.00) | – |",
    ]


def test_latex_is_plain_ascii_with_booktabs_rules():
    assert as_latex("R&D", table_grid(TABLE)).splitlines()[3:-1] == [
        r"\caption{R\&D}",
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"$\lambda$ $|$ n & a\_b & 5\% \\",
        r"\midrule",
        r"{[}1, 5{]} & 0.13 (0.1578) & 0.00 (0.10) \\",
        r"Sum & -- (2.00) & -- \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]


def test_a_large_latex_table_comes_in_parts_that_hold_every_cell_once():
    rows = [
        [f"row {row}", *(Figures(f"{row}.{column:02}", published="100.00") for column in range(12))]
        for row in range(60)
    ]
    text = as_latex("Wide", Grid(["label", *"ABCDEFGHIJKL"], rows))
    assert text.count(r"\begin{table}") == 3 * 2 and text.count(r"\caption{") == 1
    assert sorted(re.findall(r"([\d.]+) \(100", text)) == sorted(cell.ours for row in rows for cell in row[1:])
    assert text.count("row 59 &") == 3


def test_print_is_marked_only_outside_the_interval():
    assert [cell.differs for cell in table_grid(TABLE).rows[0][1:]] == [True, False]


def test_only_a_symmetric_interval_is_shown_as_plus_or_minus():
    assert [interval(2, 1, high, 1) for high in (3, 4)] == ["± 1.0", "[1.0, 4.0]"]
