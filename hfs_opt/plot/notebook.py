"""How a result shows itself in a notebook."""

from base64 import b64encode
from html import escape

from hfs_opt.core.result import Result, result_rows
from hfs_opt.core.wording import plain
from hfs_opt.plot.layout import lay_out

# Showing a value should be instant, and a larger chart takes seconds.
_MOST_OPERATIONS = 500


def summary_and_chart(result: Result) -> str:
    cell = 'style="text-align: left"'
    rows = "".join(
        f"<tr><th {cell}>{label}</th><td {cell}>{_text(text)}</td></tr>" for label, text in result_rows(result)
    )
    # Jupyter's MathJax would read a name between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><table>{rows}</table>{_chart(result)}</div>'


def _text(text: str) -> str:
    return escape(plain(text)).replace("$", "<span>$</span>")


def _chart(result: Result) -> str:
    if result.schedule is None:
        return ""
    if len(result.schedule.operations) > _MOST_OPERATIONS:
        return "<p>For the Gantt chart, call <code>.schedule.plot()</code>.</p>"
    from hfs_opt.plot.picture import gantt_figure

    png = b64encode(gantt_figure(lay_out(result.schedule))._repr_png_()).decode()
    return f'<img alt="Gantt chart" style="max-width: 100%" src="data:image/png;base64,{png}">'
