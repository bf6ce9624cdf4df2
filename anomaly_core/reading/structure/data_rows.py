"""Tell a log's rows of data from its header, notes and totals, and from any second table."""

import re
from dataclasses import replace

import numpy as np

from anomaly_core.common import InputError, format_count, format_list
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.messages import quote
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.structure import header, keywords
from anomaly_core.reading.structure.column_kinds import commonest_kinds
from anomaly_core.reading.structure.table import (
    Table,
    refuse_overlong_rows,
    repeats_header,
    split_at_header,
)
from anomaly_core.reading.values.cell_kinds import CellKind, keyword, matches

# A line that tells when or where a table was printed, and not what it is about.
PRINTED = r".*(?:\d:\d\d|\d[-/.]\d+[-/.]\d|page \d).*"


def find_table(grid: Grid, options: ReadOptions, notices: list[str]) -> Table:
    """Find a log's header, and return the table of all the rows under it."""
    kinds = grid.cell_kinds()
    if not (kinds > CellKind.TEXT).any() and len(kinds) > 1:
        raise InputError("The file holds no numbers. A log has a column of values per component.")
    if options.header_line:
        rows = header.chosen_rows(grid, options.header_lines)
    elif (kinds[0] == CellKind.TIME).sum() > max(2, kinds.shape[1] / 2):
        raise InputError("The times run across the first row. Transpose the table: a row per time.")
    elif grid.has_names:
        rows = [0]
    else:
        rows = header.find_header_rows(grid.keep(slice(header.TOP_ROWS)), commonest_kinds(kinds))
        if not rows:
            notices.append(
                f"No header was found, so {grid.place(0)} is read as data and the columns are "
                "numbered. If it holds names, choose it as the header line."
            )
        above = kinds[: rows[0] if rows else 0]
        if ((above[:, 0] == CellKind.TIME) & (above == CellKind.NUMBER).any(axis=1)).sum() > 2:
            raise _second_table(grid, rows[0], "with other columns")
    if not rows:
        return Table(grid, [""] * kinds.shape[1], grid.keep(rows))
    if len(rows) > 1:
        notices.append(f"The names are joined from lines {format_list(grid.lines[rows])}.")
    return split_at_header(grid, rows, notices)


def keep_data(table: Table, grid: Grid, options: ReadOptions, notices: list[str]) -> Table:
    """Remove the rows that are not data, and check that the others line up with the header."""
    body = table.body
    repeated, comments = repeats_header(table), _comments(body)
    kinds = body.cell_kinds()[:, np.greater(table.kinds, CellKind.TEXT)]
    wordy = (kinds == CellKind.TEXT).any(axis=1) & ~(kinds > CellKind.TEXT).any(axis=1)
    if len(table.head.lines):
        _refuse_other_header(table, wordy & ~comments, repeated, comments)
        _refuse_other_subject(table, grid, wordy & ~comments & ~repeated, repeated)
        if not options.repeats:
            _refuse_restart(table, repeated)
    wordy[0] |= header.is_units(body.texts(0))
    notes = wordy | comments | (_remarks(table) & (not options.count_every))
    table = table.drop(repeated, "the header again", notices)
    table = table.drop(notes[~repeated], "units or notes, not data", notices)
    if len(table.head.lines):
        table = _without_ends_of_messages(table, notices)
        refuse_overlong_rows(table)
        _check_surplus_names(table, options, notices)
    table = table.drop(_summary_rows(table), "a summary of the rows above", notices)
    return table if options.count_every else _without_short_rows(table, notices)


def _comments(body: Grid) -> np.ndarray:
    """Find the lines that start with a comment mark, provided that most lines do not."""
    worded = np.flatnonzero(body.kinds[body.codes[:, 0]] == CellKind.TEXT)
    marked = np.zeros(len(body.lines), bool)
    if len(worded) < len(marked) / 2:
        marked[worded] = matches(body.words.take(body.codes[worded, 0]), "(?:#|//).*")
    return marked


def _remarks(table: Table) -> np.ndarray:
    """Find the space-separated lines that hold only a time and a remark, such as LINUX RESTART."""
    body = table.body
    if body.separator != " " or not (values := table.numeric(range(len(table.headers)))):
        return np.zeros(len(body.lines), bool)
    has_values = (body.cell_kinds()[:, values] > CellKind.TEXT).any(axis=1)
    return ~has_values & (body.widths != np.median(body.widths)) & (has_values.mean() > 0.8)


def _refuse_other_header(
    table: Table, wordy: np.ndarray, repeated: np.ndarray, comments: np.ndarray
) -> None:
    """Refuse a later header with other columns, as when two exports were joined end to end."""
    body, names = table.body, table.head.codes[-1]
    is_other = ~repeated & ~comments
    data = np.flatnonzero(is_other & ~wordy)
    if not len(data):
        return
    is_other[: data[0]] = is_other[data[-1] :] = False
    after_blank = np.diff(body.lines, prepend=body.lines[0]) > 1
    is_stamped = body.kinds[names[0]] == CellKind.TIME
    rows = np.flatnonzero(is_other & (wordy | (after_blank & is_stamped)))
    notes = body.keep(rows)
    is_name = np.isin(notes.codes, names[names != 0])
    is_header = (is_name.sum(axis=1) > 1) | (is_name[:, 0] & (notes.extents > 1))
    # Words all along a line, over as many cells as the numbers below them.
    words = (notes.cell_kinds() == CellKind.TEXT).sum(axis=1)
    below = body.keep(rows + 1)
    is_header |= (
        (words > 1)
        & (words >= notes.extents - 1)
        & (notes.extents == below.extents)
        & (below.cell_kinds() > CellKind.TEXT).any(axis=1)
        & ~np.isin(body.codes[rows, 1 % len(names)], body.codes[: data[0], 1 % len(names)])
        & (after_blank[rows] | (np.diff(np.sort(notes.codes), axis=1) > 0).sum(axis=1) + 1 >= words)
    )
    if is_header.any():
        raise _second_table(body, rows[is_header.argmax()], "with other columns")


def _refuse_other_subject(
    table: Table, grid: Grid, notes: np.ndarray, repeated: np.ndarray
) -> None:
    """Refuse a file whose parts have different titles, since they would merge into one series."""
    body = table.body
    titles = grid.codes[grid.lines < table.head.lines[0]]
    is_title = notes[:-1] & repeated[1:] & (len(titles) > 0)
    is_alone = notes & (body.extents == 1) & (len(table.headers) > 1)
    if is_alone[0]:
        titles, is_title = body.codes[:1], is_alone[:-1] & ~notes[1:]
    for row in np.flatnonzero(is_title)[: header.TOP_ROWS]:
        title = " ".join(filter(None, body.texts(row)))
        is_known = (titles == body.codes[row]).all(axis=1).any()
        if not is_known and not re.fullmatch(PRINTED, title[:200], re.I):
            raise _second_table(body, row, f"under its own title, {quote(title)}")


def _refuse_restart(table: Table, repeated: np.ndarray) -> None:
    """Refuse a repeated header after which the first time comes again with other values."""
    rows = np.flatnonzero(repeated[:-1] & ~repeated[1:])
    if CellKind.TIME not in table.kinds or not len(rows):
        return
    is_same = table.body.codes[rows + 1] == table.body.codes[0]
    labels = np.isin(table.kinds, (CellKind.TIME, CellKind.TEXT))
    restarts = is_same[:, labels].all(axis=1) & ~is_same.all(axis=1)
    if restarts.any() and not table.headed(".+id", table.numeric(range(len(labels)))):
        raise _second_table(table.body, rows[restarts.argmax()], "for the same times")


def _second_table(grid: Grid, row: int, difference: str) -> InputError:
    line = grid.lines[row]
    return InputError(
        f"{grid.place(row).capitalize()} starts a second table {difference}. Split the file, or "
        f"read one table at a time: skip lines {line}- for the first, or 1-{line - 1} to go on.",
        "skip_lines",
    )


def _without_ends_of_messages(table: Table, notices: list[str]) -> Table:
    """Drop the extra cells that come from separators inside a message at the end of each line."""
    body, width = table.body, int(table.head.extents.max())
    has_no_values = set(table.kinds[:width]) == {CellKind.TIME, CellKind.TEXT}
    if not has_no_values or not table.headed(keywords.REMARK, [width - 1]):
        return table
    if len(overlong := np.flatnonzero(body.extents > width)):
        notices.append(f"Cut the message at its first separator on {body.describe(overlong)}.")
    codes = np.where(np.arange(body.codes.shape[1]) < width, body.codes, 0)
    return replace(table, body=replace(body, codes=codes))


def _check_surplus_names(table: Table, options: ReadOptions, notices: list[str]) -> None:
    """Refuse a header with more names than the rows have cells, since the names may be shifted."""
    body = table.body
    names, cells = table.head.extents.max(), body.widths.max()
    if body.separator not in (None, " ") and body.codes[:, cells - 1].max() == 0:
        cells -= int(table.head.widths.max() > names)  # Every line ends with a separator.
    surplus = range(cells, names)
    if not body.separator or len(table.headed(keywords.REMARK, surplus)) == len(surplus):
        return
    mismatch = (
        f"The header on {table.head.place(-1)} has "
        f"{format_count(names, 'name')}, but no row has more "
        f"than {format_count(cells, 'cell')}, so names may stand over the wrong columns."
    )
    if not options.header_line:
        raise InputError(
            f"{mismatch} Put quotation marks around names that hold the separator, or choose the "
            "header line: this one to use it as it is, or none.",
            "header_line",
        )
    notices.append(mismatch)


def _without_short_rows(table: Table, notices: list[str]) -> Table:
    """Refuse space-separated rows that lack a cell. Only a short last row is dropped."""
    body = table.body
    if body.separator != " " or not (values := table.numeric(range(len(table.headers)))):
        return table
    short = (body.widths <= values[-1]) & (body.widths > values[0])
    if short[:-1].sum() > max(2, len(short) / 5):
        raise InputError(
            f"Many lines, such as {body.place(int(short.argmax()))}, have fewer cells than the "
            "others: a second table takes turns with the first, or cells are blank. Print one "
            "table at a time, or export the file as CSV."
        )
    if short[:-1].any():
        raise InputError(
            f"{body.place(int(short.argmax())).capitalize()} has fewer cells than the others, and "
            "between spaces nothing tells which is missing. Write null there, or skip the line.",
            "skip_lines",
        )
    return table.drop(short, "cut short", notices)


def _summary_rows(table: Table) -> np.ndarray:
    """Find the rows that are marked by a word such as "Total", in a column where such words are
    rare.
    """
    body = table.body
    summary = np.zeros(len(body.lines), bool)
    if CellKind.TIME in table.kinds:
        times = body.codes[:, table.kinds.index(CellKind.TIME)]
        worded = np.flatnonzero(body.kinds[times] == CellKind.TEXT)
        summary[worded] = matches(body.words.take(times[worded]), rf"(?:{keywords.SUMMARY})\b.*")
        return summary
    for row in range(len(summary) - 1, 0, -1):
        column = int((body.codes[row] > 0).argmax())  # the first cell that is filled
        is_marked = re.fullmatch(keywords.SUMMARY, keyword(body.text(row, column)))
        if not is_marked or (body.codes[:, column] == body.codes[row, column]).sum() > 1:
            break
        summary[row] = True
    return summary
