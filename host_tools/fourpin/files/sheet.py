"""Reads a field sheet: tables, then columns, then figures, then their sense, then readings."""

import re
from dataclasses import replace
from itertools import zip_longest

from fourpin.errors import FourpinError
from fourpin.files import assemble, columns, fieldbook, records, spaced, tables, unheaded
from fourpin.files.columns import COLUMNS_HINT, Series
from fourpin.files.fieldbook import FieldBook
from fourpin.files.grid import MAX_COLUMNS, MAX_READINGS, MAX_SOUNDINGS, Grid, check_size
from fourpin.files.headings import ROLES, SPACINGS, VALUES, understand
from fourpin.files.options import Options
from fourpin.files.records import Record
from fourpin.files.sense import Sense
from fourpin.files.settle import settle
from fourpin.files.tables import Table
from fourpin.files.text import quoted
from fourpin.files.unheaded import NoTableError
from fourpin.sounding import Sounding

_DEFAULT_TITLE = re.compile(r"(sheet|hoja|planilha|plan|folha|feuil|feuille|tabelle|lembar) ?\d*")
_MOST_NOTES = 200


def read(grid: Grid, stem: str, options: Options, *, alone: bool) -> list[Sounding]:
    """`alone` says that the grid is the file's only one."""
    if grid.lines:
        grid = spaced.mend(grid)
    found = [(table, _series(table, grid, options)) for table in _tables(grid, options)]
    check_size(sum(len(t.rows) * len(series) for t, series in found), MAX_READINGS, "readings")
    is_default = not grid.title or (alone and _DEFAULT_TITLE.fullmatch(grid.title.lower()))
    soundings: list[Sounding] = []
    skipped = []
    first_book = fieldbook.read(found[0][0].above)
    for table, series in found:
        before = len(soundings)
        mark = records.decimal_mark(table, series, grid.separator, options)
        for group in _groups(series):
            book = _field_book(table, group[0], first_book, several=len(found) > 1)
            soundings += _soundings(table, group, book, mark, options)
            check_size(len(soundings), MAX_SOUNDINGS, "soundings")
        if len(soundings) == before:
            skipped.append(_describe_empty(table, series))
    if not soundings:
        raise NoTableError(skipped[0])
    base = stem if is_default else grid.title
    for sounding in soundings:
        if not sounding.name or (len(soundings) == 1 and not is_default):
            sounding.name = base
        elif not alone and not is_default:
            sounding.name = f"{base} {sounding.name}"
        sounding.notes = [*grid.notes, *sounding.notes, *skipped]
    return soundings


def _tables(grid: Grid, options: Options) -> list[Table]:
    if options.columns is not None:
        return [unheaded.told(grid, options.columns)]
    found = tables.find(grid)
    if not found and len(grid.rows) <= MAX_COLUMNS:
        turned = [list(column) for column in zip_longest(*grid.rows, fillvalue="")]
        found = [replace(table, turned=True) for table in tables.find(Grid(turned))]
    return found or [unheaded.guessed(grid, options)]


def _series(table: Table, grid: Grid, options: Options) -> list[Series]:
    if options.columns is None:
        columns.check_overflow(table, grid.separator)
    return columns.series_of(table, told=options.columns is not None)


def _describe_empty(table: Table, series: list[Series]) -> str:
    headings = ", ".join(quoted(column.text) for column in table.columns[:10] if column.text)
    lack = "no readings" if series else "no column of resistivity, of resistance, or of V and I"
    return (
        f"The table headed {headings} has {lack}. {COLUMNS_HINT}. If its values are formulas, "
        "open and save the workbook once, so that their results are stored."
    )


def _groups(series: list[Series]) -> list[list[Series]]:
    """One sounding's series: several where each MN has a column of its own."""
    groups: list[list[Series]] = []
    seen: set[float] = set()
    for one in series:
        mn2 = next(one.columns[role] for role in VALUES if role in one.columns).heading.mn2
        if mn2 is None or mn2 in seen or not seen or one.block is not groups[-1][0].block:
            groups.append([])
            seen = set()
        groups[-1].append(one if mn2 is None else replace(one, label=""))
        seen |= set() if mn2 is None else {mn2}
    return groups


def _field_book(table: Table, series: Series, first: FieldBook, *, several: bool) -> FieldBook:
    """The text above this series, filled out from that at the top of the sheet."""
    start, end = series.block[0].index, series.block[-1].index + 1
    is_beside = len(series.block) < len(table.columns)
    book = fieldbook.read([row[start:end] for row in table.above] if is_beside else table.above)
    shared = {k: v for k, v in first.header.items() if k in ("project", "client", "instrument")}
    book.header = shared | book.header
    for name in ("array", "length_unit", "rho_unit"):
        setattr(book, name, getattr(book, name) or getattr(first, name))
    if several or is_beside:
        book.name = book.name or book.title
    if series.label:
        column = next(series.columns[role] for role in VALUES if role in series.columns)
        over = [tables.cell_at(row, column.index) for row in table.above[-1:]]
        label = _label(series, tables.texts(over), table)
        book.name = f"{book.name} {label}".strip() if several or is_beside else label
    return book


def _label(series: Series, over: list[str], table: Table) -> str:
    """The heading less its unit; or, where the headings are all alike, the name above them."""
    if sum(column.label == series.label for column in series.block) > 1 and table.above:
        start = min(c.index for role, c in series.columns.items() if role in VALUES)
        over = over or tables.texts([tables.cell_at(table.above[-1], start)])
        return over[0] if over else ""
    bare = re.sub(r"\s*[(\[][^()\[\]]*[)\]]\s*$", "", series.label)
    return (understand(series.label).unit and bare) or series.label


def _soundings(
    table: Table, group: list[Series], book: FieldBook, mark: str, options: Options
) -> list[Sounding]:
    rows: list[Record] = []
    row_notes: list[str] = []
    for series in group:
        found, notes = records.read(table, series, mark, options, book.mn2)
        rows += found
        row_notes += [n for n in notes if len(group) == 1 or not n.startswith("There is no value")]
    faults = [note for note in row_notes if " is left out: " in note]
    if len(faults) > len(rows):
        raise FourpinError(
            f"{faults[0]} Most rows are like it. Mend them, or try --decimal, --separator or "
            "--columns."
        )
    soundings = []
    parts = _parts(rows)
    for name, part in parts:
        sense, sense_notes = settle(part, book, options)
        readings, reading_notes = assemble.readings_of(part, sense, table, options)
        value = group[0].columns.get("rho")
        is_guess = value and options.columns is None and (group[0].guessed or not value.text)
        if value and is_guess and not value.unit and assemble.looks_like_resistance(readings):
            raise FourpinError(
                f"{table.name_column(value)} falls as a resistance would, and nothing says what "
                "it is. Say with --columns, such as --columns ab2,mn2,r or ab2,mn2,rho."
            )
        notes = [*table.notes, *_describe(table, group, sense), *sense_notes]
        notes += ["The decimal mark is the comma."] if mark == "," else []
        notes += row_notes + reading_notes
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"There are {len(notes) - _MOST_NOTES} more notes like these."]
        if len(parts) > 1 and group[0].label:
            name = f"{name} {book.name}".strip()
        unit = "ft" if sense.length == "ft" else "m"
        kind = assemble.kind_of(readings)
        soundings.append(
            Sounding(name or book.name, readings, kind, unit, dict(book.header), notes)
        )
    return soundings


def _parts(rows: list[Record]) -> list[tuple[str, list[Record]]]:
    """Splits by a column of names, at a subtitle, or where spacings start again after a gap."""
    named: dict[str, list[Record]] = {}
    for record in rows:
        named.setdefault(record.name, []).append(record)
    if 2 * len(named) > len(rows):  # they name readings, not soundings
        named = {"": rows} if rows else {}
    parts: list[tuple[str, list[Record]]] = []
    for name, members in named.items():
        parts.append((name, []))
        for record in members:
            part, gap = parts[-1][1], record.after
            titled = gap is not None and fieldbook.names_sounding(gap)
            if gap is not None and not name and part and _starts_again(record, part, titled):
                parts.append((gap[:60], []))
            elif titled and not part and not name:
                parts[-1] = (gap or "", part)
            parts[-1][1].append(record)
    return parts


def _starts_again(record: Record, part: list[Record], titled: bool) -> bool:
    def spacing(one: Record) -> float:
        return next(one.figures[role].value for role in SPACINGS if role in one.figures)

    def mn(one: Record) -> float:
        return next((one.figures[role].value for role in ("mn2", "mn") if role in one.figures), 0)

    goes_back = spacing(record) < spacing(part[-1]) and mn(record) <= mn(part[-1])
    to_start = spacing(record) <= spacing(part[0]) or mn(record) < mn(part[-1])
    return goes_back and (titled or (len(part) > 2 and to_start))


def _describe(table: Table, group: list[Series], sense: Sense) -> list[str]:
    assumed = {"length": sense.length, "resistivity": sense.rho, "resistance": "ohm"}
    assumed |= {"voltage": sense.v, "current": sense.i}
    actual = dict.fromkeys(("ab", "ab2"), "ab" if sense.ab_is_whole else "ab2")
    actual |= dict.fromkeys(("mn", "mn2"), "mn" if sense.mn_is_whole else "mn2")
    used = {c.index: c for one in group for c in (*one.columns.values(), *one.names)}
    notes = []
    for _, column in sorted(used.items()):
        meaning, dimension = ROLES[actual.get(column.role, column.role)]
        if column.unit_index is not None:
            meaning += ", in the unit beside it"
        elif column.unit:
            meaning += f", in {column.unit}"
        elif column.role == "error":
            meaning += ", with no unit, so not used"
        elif dimension in assumed and column.role != "k":
            meaning += f", taken as {assumed[dimension]}"
        notes.append(f"{table.name_column(column)}: {meaning}.")
    notes += [f"{table.name_column(column)}: not used." for column in group[0].unused]
    if sense.array not in ("general", "schlumberger"):
        notes.append(f"The array is taken as {sense.array}; --array changes that.")
    return notes
