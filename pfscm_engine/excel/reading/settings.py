"""Reads the Settings sheet, whose rows are what columns are on the other sheets."""

from pfscm_engine.data.parsing.names import fold_title
from pfscm_engine.data.parsing.units import Unit
from pfscm_engine.data.problems import InputError, Problem, cell_address
from pfscm_engine.data.schema import FORMAT_VERSION, Cell, Number
from pfscm_engine.data.sheets import SETTING_BY_NAME, SHEETS, settings_of
from pfscm_engine.data.table import Origin, Table
from pfscm_engine.excel.grid import Raw, as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.headers import Header, Layout, near_miss
from pfscm_engine.excel.reading.side_content import not_read
from pfscm_engine.excel.reading.tables import Conventions, read_column, read_under, written_numbers

_BY_FOLD = {fold_title(name): name for name in SETTING_BY_NAME}


class SettingRows:
    """The row of each setting. Their values can be read only once the workbook's decimal mark is known."""

    def __init__(self, layout: Layout, numbers: list[int], found: SheetDiagnostics, version: int = 1) -> None:
        """Finds the rows. `version` is the format to take where the sheet states none."""
        names, values = layout.fixed[:2]
        assert names and values
        self._grid, self._found, self._columns = layout.grid, found, (names.column, values.column)
        self._rows: dict[str, tuple[int, Header]] = {}
        unknown = []
        for number in numbers:
            header = Header.of(names.column, as_text(self._grid.rows[number].get(names.column)))
            name = _BY_FOLD.get(fold_title(header.label))
            if name is None:
                unknown.append((number, header.label))
            elif name in self._rows:
                first = cell_address(self._grid.title, self._rows[name][0], names.column)
                found.error(number, names.column, f'"{name}" is a duplicate of {first}. Remove one of the two rows.')
            else:
                self._rows[name] = (number, header)
        self.version = self._format_version() or version
        for name in [name for name in self._rows if SETTING_BY_NAME[name].since > self.version]:
            found.warn(self._rows.pop(name)[0], names.column, not_read(f'The setting "{name}"'))
            found.leave_behind("rows that are not settings")
        for number, label in unknown:
            self._report_unknown(number, label)

    @property
    def currency(self) -> str:
        return as_text(self._value("Currency"))

    def number_texts(self) -> set[str]:
        numeric = [name for name, setting in SETTING_BY_NAME.items() if isinstance(setting.kind, Number)]
        return set(written_numbers(map(self._value, numeric)))

    def table(self, conventions: Conventions) -> Table:
        rows, numbers = [], []
        for name, setting in SETTING_BY_NAME.items():
            # A setting that is not there is placed in the row where it could be added.
            number, header = self._rows.get(name, (max(self._grid.rows) + 1, Header(self._columns[0], name)))
            rows.append([name, *read_under(header, number, setting, [self._value(name)], conventions, self._found)])
            numbers.append(number)
        sheet = SHEETS["Settings"].of(self.version)
        return Table(
            sheet, Table.from_rows(sheet, 0, rows).cells, Origin(self._grid.title, tuple(numbers), self._columns)
        )

    def listed(self, conventions: Conventions) -> dict[int, dict[int, Cell]]:
        """Returns the name and value of each setting that the sheet has, by its row."""
        cells = dict(self.table(conventions).cells.tolist())
        return {number: {0: name, 1: cells[name]} for name, (number, _) in self._rows.items()}

    def _value(self, name: str) -> Raw | None:
        return self._grid.rows[self._rows[name][0]].get(self._columns[1]) if name in self._rows else None

    def _format_version(self) -> int | None:
        name = "Format version"
        (version,) = read_column([self._value(name)], SETTING_BY_NAME[name], Unit(), Conventions())
        if isinstance(version, float) and version > FORMAT_VERSION:
            message = (
                f"This workbook has format version {version:g}, which is newer than the {FORMAT_VERSION} that this "
                "release reads. Install a newer PFSCM."
            )
            raise InputError([Problem(message, cell_address(self._grid.title, self._rows[name][0], self._columns[1]))])
        return int(version) if isinstance(version, float) and version in range(1, FORMAT_VERSION + 1) else None

    def _report_unknown(self, number: int, label: str) -> None:
        self._found.leave_behind("rows that are not settings")
        if self._columns[1] not in self._grid.rows[number]:
            return
        if meant := near_miss(label, {each.header for each in settings_of(self.version)} - self._rows.keys()):
            self._found.error(number, self._columns[0], f'There is no setting "{label}". Did you mean "{meant}"?')
        else:
            self._found.warn(number, self._columns[0], f'There is no setting "{label}", so this row is not read.')
