"""Tell long logs from wide ones, by finding the columns that name each row's series."""

import re
import unicodedata

import numpy as np
import pandas as pd

from anomaly_core.common import InputError
from anomaly_core.reading.messages import quote
from anomaly_core.reading.series_names import is_identifier, is_measurement
from anomaly_core.reading.structure import keywords
from anomaly_core.reading.structure.table import Table
from anomaly_core.reading.times.time_column import column_numbers
from anomaly_core.reading.times.time_steps import TimeSteps
from anomaly_core.reading.values.cell_kinds import CellKind, keyword, unescape_formula

# Names can be numbers, such as ports. In a table any broader, only the leading columns are tried.
MAX_COLUMNS_WITH_NUMERIC_NAMES, LEADING_COLUMNS = 5, 3
# How many columns of text, of values, and words in a column are looked at closely.
SAMPLE = 30
UNIT = "units?"
ADDRESS = r"[\da-f]*[.:][\da-f]*[.:][\da-f.:]+"


def find_name_columns(
    table: Table, stamps: pd.Index | None, columns: list[int], is_long: bool
) -> list[int]:
    """Return the columns that name each row's series. A wide log has none."""
    codes = table.body.codes
    named = table.headed(keywords.SERIES, columns)
    has_value_header = table.headed(keywords.VALUE, columns)
    columns = [i for i in dict.fromkeys(named + columns) if i not in has_value_header]
    numbers = table.numeric(columns)
    measures = has_value_header or numbers
    is_narrow = 1 < len(numbers + has_value_header) <= MAX_COLUMNS_WITH_NUMERIC_NAMES
    ids = numbers if is_narrow else numbers[: min(LEADING_COLUMNS, len(numbers) - 1)]
    texts = [
        i
        for i in columns
        if table.kinds[i] == CellKind.TEXT or (table.kinds[i] == CellKind.EMPTY and i in named)
    ]
    texts = [i for i in texts if not is_measurement(table.sample(i))]
    words = [i for i in texts if np.mean(codes[:, i] != 0) > 0.9]
    identifiers = [i for i in words if is_identifier(table.headers[i], table.sample(i))]
    words.sort(key=identifiers.__contains__)
    # Some series have a tag that others lack.
    tags = [i for i in texts if i not in words and not table.headed(keywords.REMARK, [i])]
    chosen = [] if stamps is None else _explain_repeats(table, stamps, words, tags, ids)

    keys = [i for i in ids if i in named and (has_value_header or table.keywords[i][-2:] == "id")]
    for column in (words + keys)[:SAMPLE]:
        if column in identifiers and set(chosen) - set(identifiers):
            continue  # a new ID under the same name is a restart, not a new series
        series = _combine(table, chosen)
        parts = _combine(table, [*chosen, column])
        if series.max() < parts.max() < len(codes) / 2:
            others = [i for i in measures if i != column and i not in chosen]
            if _names_series(table, stamps, column, series, parts, others, is_long):
                chosen.append(column)
    if chosen and table.headed(UNIT, chosen) == chosen:
        chosen += [i for i in words if i in named][:1]
    if chosen:
        return sorted(chosen)
    if has_value_header and (declared := [i for i in words + ids if i in named]):
        return declared[:1]
    return (words or ids)[:1] if is_long else []


def number_series(
    table: Table, columns: list[int], blank: str | None = None
) -> tuple[np.ndarray, list[str]]:
    """Number the series in order of appearance. Return each row's number, and the series' names.

    A row without a name is refused, unless `blank` supplies one.
    """
    body = table.body
    nameless = ~body.codes[:, columns].any(axis=1)
    if columns and blank is None and nameless.any():
        raise InputError(
            f"{body.place(int(nameless.argmax())).capitalize()} has no name in column "
            f"{quote(table.name(columns[0]))}. Fill it in, or remove the row."
        )
    series = _combine(table, columns)
    first_rows = pd.Series(series).drop_duplicates().index
    parts = [body.words.take(body.codes[first_rows, i]).to_pylist() for i in columns] or [[""]]
    written = list(zip(*parts, strict=True))
    # An accent is one character on some systems and two on others.
    spelled = [unicodedata.normalize("NFC", "\0".join(name)) for name in written]
    same = pd.factorize(pd.Series(spelled))[0]
    kept = (written[i] for i in pd.Series(same).drop_duplicates().index)
    return same[series], [
        " ".join(map(unescape_formula, filter(None, name))) or blank or "" for name in kept
    ]


def _combine(table: Table, columns: list[int]) -> np.ndarray:
    """Give each distinct combination of words in these columns a number."""
    series = np.zeros(len(table.body.lines), np.int64)
    for column in columns:
        series = pd.factorize(series * len(table.body.words) + table.body.codes[:, column])[0]
    return series


def _explain_repeats(
    table: Table, stamps: pd.Index, words: list[int], tags: list[int], ids: list[int]
) -> list[int]:
    """Find the columns that tell apart the rows of one time, if many times have several rows."""
    key, distinct = pd.factorize(stamps)
    rows, found = len(key), len(distinct)
    chosen: list[int] = []
    if found > 0.8 * rows:
        return []
    busiest = np.bincount(key).max()
    for column in sorted(words, key=lambda i: is_remark(table, i)) + tags + ids:
        if column in tags and not chosen:
            continue
        names, labels = pd.factorize(table.body.codes[:, column])
        # Remarks and measurements tell rows apart too, but they do not recur as names do.
        most = min(1.2 * busiest, rows / 4) if column in ids else max(rows / 2, busiest)
        if len(labels) > most:
            continue
        finer, distinct = pd.factorize(key * len(labels) + names)
        if len(distinct) > 1.1 * found and (column not in ids or len(distinct) > 0.95 * rows):
            key, found = finer, len(distinct)
            chosen.append(column)
    for column in chosen[:-1]:  # a later name may have made an earlier one needless
        others = [i for i in chosen if i != column]
        is_named_well = not any(is_identifier(table.headers[i], table.sample(i)) for i in others)
        is_named_well &= bool(table.body.codes[:, others].any(axis=1).all())
        if is_named_well and _combine(table, others).max() == _combine(table, chosen).max():
            chosen = others
    # A status parts some rows of one time by chance. Only if it parts them all is it a name.
    return [i for i in chosen if found > 0.95 * rows or not is_remark(table, i)]


def _names_series(
    table: Table,
    stamps: pd.Index | None,
    column: int,
    series: np.ndarray,
    parts: np.ndarray,
    measures: list[int],
    is_long: bool,
) -> bool:
    """Return whether a column that splits the rows names different series, or is only a status."""
    is_address = re.fullmatch(ADDRESS, table.body.text(0, column), re.I) is not None
    # Readings in two units are not one series either.
    is_declared = bool(table.headed(f"{keywords.SERIES}|{UNIT}", [column]))
    if is_declared and not (is_address and len(measures) > 1):
        return True
    if not measures or (not is_declared and is_remark(table, column)):
        return False
    if is_long and not series.any():
        return True
    if stamps is None:
        if len(measures) > 1 or np.ptp(np.bincount(parts)) == 0:
            return len(measures) == 1 or _differ_in_level(table, parts, measures)
        raise _names_or_remarks(table, column)

    ticks = TimeSteps.of(stamps, parts).ticks
    spans = pd.DataFrame({"series": series, "tick": ticks}).groupby(parts)
    spans = spans.agg(series=("series", "min"), start=("tick", "min"), end=("tick", "max"))
    spans = spans.sort_values(["series", "start"])
    follow_on = not (spans.start <= spans.groupby("series").end.shift()).any()
    together, alone = _unevenness(ticks, series), _unevenness(ticks, parts)
    if follow_on and together == 0 and len(measures) > 1 and not (is_declared or series.any()):
        raise _names_or_remarks(table, column)
    if follow_on or alone < min(0.2, together):
        return True
    # Parts that fill one steady clock between them, but keep none of their own, are one series.
    if together < 0.2 <= alone:
        return False
    return len(measures) == 1 or _differ_in_level(table, parts, measures)


def is_remark(table: Table, column: int) -> bool:
    """Return whether a column's header or its words describe a condition, such as ok or alarm."""
    words = table.sample(column)
    return bool(table.headed(keywords.REMARK, [column])) or all(
        re.fullmatch(keywords.CONDITION, keyword(word[:40])) for word in words
    )


def _unevenness(ticks: np.ndarray, series: np.ndarray) -> float:
    """Return the share of time steps that differ from the usual step of their series."""
    order = np.lexsort((ticks, series))
    steps = pd.Series(np.diff(ticks[order]), series[order][1:])[np.diff(series[order]) == 0]
    usual = steps.groupby(level=0).transform("median")
    return float(((steps - usual).abs() >= 0.15 * usual).mean())


def _differ_in_level(table: Table, parts: np.ndarray, measures: list[int]) -> bool:
    """Return whether the split explains nearly all the variance of some column of values."""
    values = pd.DataFrame({i: column_numbers(table, i) for i in measures[:SAMPLE]})
    within = (values - values.groupby(parts).transform("mean")).var()
    return len(parts) >= 4 * (parts.max() + 1) and bool((within < 0.2 * values.var()).any())


def _names_or_remarks(table: Table, column: int) -> InputError:
    return InputError(
        f"Column {quote(table.name(column))} could name the components or be a remark. Choose the "
        "long layout if it names them, and the wide one if not.",
        "layout",
    )
