"""Which component broke? One search of a log, from about when the trouble began."""

from anomaly_core.common import MAX_PROBES, InputError, checks
from anomaly_core.logs.baseline import Rows, baseline_span, present, usable_columns
from anomaly_core.logs.locate_inputs import LocateInputs
from anomaly_core.logs.locate_result import LocateResult
from anomaly_core.logs.robust.sequential_test import USUAL_SLACK, rows_to_clear
from anomaly_core.logs.robust.thresholds import DIRECTIONS, RUNS, thresholds_from_baseline
from anomaly_core.logs.row_lookup import RowOrTime, describe_row, row_at
from anomaly_core.model import check_error_limits
from anomaly_core.reading import Log


def locate(
    log: Log,
    *,
    since: RowOrTime,
    until: RowOrTime | None = None,
    baseline_rows: Rows | None = None,
    probes: int | None = None,
    direction: str = "both",
    policy: str = "switching",
    seed: int = 0,
    alpha: float = 0.01,
    beta: float = 0.01,
) -> LocateResult:
    """Search for the components that left their baseline, either way and by any amount.

    `since` and `until` are rows or times. The change may begin anywhere between them; with no
    `until`, within 30 rows of `since`. The baseline is every row before `since`, or else the first
    `baseline_rows`, or rows (first, last). There is a probe for each component unless `probes`
    says otherwise. `direction` is "both", "up" or "down", and `seed` serves the policy `random`.
    """
    direction = checks.choice(direction, "direction", DIRECTIONS)
    check_error_limits(alpha, beta)
    start = row_at(log, since, "since")
    end = len(log.values) if until is None else row_at(log, until, "until", since=start)
    if end < start:
        ending, starting = describe_row(log, end), describe_row(log, start)
        raise InputError(f"The search's end, {ending}, comes before its start, {starting}.")
    first, last = 1, start - 1
    if baseline_rows is not None:
        first, last = baseline_span(baseline_rows, len(log.values))
        if first <= end and start <= last:
            raise InputError(
                f"The baseline, rows {first:,} to {last:,}, overlaps the search from row "
                f"{start:,}. Shorten the baseline, or search from a later row."
            )
    names, notices = usable_columns(log, first, last)
    values = log.values[names].to_numpy(float)
    tail = alpha / (2 * len(RUNS))  # so that all of a component's lines together keep α
    lines = [
        thresholds_from_baseline(present(v[first - 1 : last]), tail, direction) for v in values.T
    ]

    rows, clearing = end - start + 1, rows_to_clear(beta)
    slack = min(rows, USUAL_SLACK)
    if until is not None and rows > 2 * clearing:  # leave the rows that it takes to clear someone
        slack = rows - clearing
    inquiry = LocateInputs(names, lines, values[:end], start, slack, alpha, beta)
    count = MAX_PROBES if probes is None else checks.whole(probes, "probes", 1, MAX_PROBES)
    return LocateResult(log, inquiry, (first, last), min(count, len(names)), policy, seed, notices)
