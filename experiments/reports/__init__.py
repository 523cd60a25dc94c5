"""Tables and verdicts as CSV, Markdown, LaTeX and self-contained HTML."""
