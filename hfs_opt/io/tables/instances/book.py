"""Which sheet of a workbook holds the jobs, which hold rules, and which are left out."""

from collections.abc import Callable, Mapping, Sequence

from hfs_opt.core.errors import InputError
from hfs_opt.core.wording import counted
from hfs_opt.io.tables.cells.names import nearly, squeeze
from hfs_opt.io.tables.cells.sheet import Sheet
from hfs_opt.io.tables.explanation import some
from hfs_opt.io.tables.instances.changeover_matrix import is_matrix
from hfs_opt.io.tables.options import TableOptions


class Book:
    """Hands out sheets, and remembers which nobody asked for."""

    def __init__(
        self, sheets: Sequence[Sheet], options: TableOptions, rule_sheets: Mapping[str, Sequence[str]]
    ) -> None:
        """`rule_sheets` has the titles that each kind of sheet with rules goes by."""
        self._rule_sheets = rule_sheets
        self._all = {sheet.name or "": sheet for sheet in sheets}
        self._unused = [sheet for sheet in sheets if not sheet.is_empty]
        self._ignored: list[Sheet] = []
        self.ignored_columns = [name for item in options.ignore for name in self._ignore(item)]
        self.jobs = self._use(self._chosen(options.sheet) if options.sheet is not None else self._likeliest())

    def _ignore(self, item: str) -> list[str]:
        """Sets aside the sheets that an item of --ignore names. What remains names columns."""
        names = [item] if nearly(item, self._all) else item.split(",")
        sheets = {name: found for name in names if len(self._all) > 1 and (found := nearly(name, self._all))}
        self._ignored += [self._use(self._all[found]) for found in sheets.values()]
        return [name for name in names if name not in sheets] if sheets else [item]

    def _use(self, sheet: Sheet) -> Sheet:
        self._unused = [other for other in self._unused if other is not sheet]
        return sheet

    def _chosen(self, wanted: str) -> Sheet:
        sheets = list(self._all.values())
        if sheets[0].name is None:
            raise InputError(f"{sheets[0]}: --sheet applies to workbooks, and this is a single table")
        if found := nearly(wanted, self._all):
            sheet = self._all[found]
        elif wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
            sheet = sheets[int(wanted) - 1]
        else:
            titles = some(map(repr, self._all), 30)
            raise InputError(f"{sheets[0].source}: --sheet: no sheet {wanted!r}; there are {titles}")
        if sheet.is_empty:
            raise InputError(f"{sheet}: is empty")
        return sheet

    def _likeliest(self) -> Sheet:
        if not self._unused:
            raise InputError("--ignore: leaves no sheet to read")
        if named := [sheet for sheet in self._unused if squeeze(sheet.name or "") == "jobs"]:
            return named[0]
        shown = [sheet for sheet in self._unused if not sheet.hidden] or self._unused
        tables = [sheet for sheet in shown if not self._rule_kind(sheet) and not is_matrix(sheet)] or shown
        # Notes and lists of machines have one number to a row at most.
        for least in (2, 1, 0):
            if candidates := [sheet for sheet in tables if _rows_with(sheet, least) >= least]:
                break
        if len(candidates) > 1:
            names = [repr(sheet.name) for sheet in candidates]
            raise InputError(
                f"{tables[0].source}: {counted(len(names), 'sheet')} may hold the jobs: {some(names, 30)}; "
                f"choose one, such as --sheet {names[0]}"
            )
        return candidates[0]

    def _rule_kind(self, sheet: Sheet) -> str | None:
        return next((kind for kind, titles in self._rule_sheets.items() if squeeze(sheet.name or "") in titles), None)

    def take(self, wanted: Callable[[Sheet], bool]) -> Sheet | None:
        """The first such sheet that has no use yet."""
        return next(map(self._use, filter(wanted, self._unused)), None)

    def rules(self, kind: str) -> Sheet | None:
        """The sheet of this kind. A matrix is none, since it names no stage."""
        return self.take(lambda sheet: self._rule_kind(sheet) == kind and not is_matrix(sheet))

    def named(self, name: str) -> Sheet | None:
        found = nearly(name, self._all)
        return self._use(self._all[found]) if found else None

    def left_out(self) -> list[str]:
        words = [f"sheet {sheet.name!r} (--ignore)" for sheet in self._ignored]
        for sheet in self._unused:
            hint = f" (a changeover matrix: --setup {sheet.name!r} applies it)" if is_matrix(sheet) else ""
            words.append(f"sheet {sheet.name!r}{hint}")
        return words


def _rows_with(sheet: Sheet, amounts: int) -> int:
    try:
        return sum(sum(cell.is_amount for cell in row) >= amounts for row in sheet.preview.rows)
    except InputError:
        return 0
