"""`hfs-opt methods`"""

import shutil
import textwrap

from hfs_opt.cli.inputs import AsJson
from hfs_opt.cli.terminal import say, say_json

_LABEL_WIDTH = 12


def methods(json: AsJson = False) -> None:
    """List the methods, with their sources and what they support."""
    from hfs_opt.solving.methods import all_methods

    if json:
        rows = [
            {
                "name": method.name,
                "source": method.source,
                "supports": method.supports,
                "options": {name: kind.__name__ for name, kind in method.options.items()},
                "takes_start": method.takes_start,
            }
            for method in all_methods()
        ]
        say_json({"methods": rows})
        return
    for method in all_methods():
        options = [f"--option {name}={kind.__name__.upper()}" for name, kind in method.options.items()]
        say(method.name)
        _say_row("source", method.source)
        _say_row("supports", method.supports)
        _say_row("takes", ", ".join(["--start"] * method.takes_start + options))


def _say_row(label: str, text: str) -> None:
    width = max(40, min(shutil.get_terminal_size((120, 24)).columns, 120))
    lead = f"  {label}".ljust(_LABEL_WIDTH)
    for line in textwrap.wrap(
        text, width, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
    ):
        say(line)
