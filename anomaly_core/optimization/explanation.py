"""The best design in words."""

from collections.abc import Iterator

import pandas as pd

from anomaly_core.common import format_count, format_list, shorten
from anomaly_core.model import Scenario

_CLEAR_CHANGE = 1.1  # the factor by which a test's length must change to be mentioned


def explain(best: Scenario, components: pd.DataFrame, probe_counts: pd.DataFrame) -> Iterator[str]:
    """Yield the sentences of `Optimum.explanation`, from that result's two tables."""
    if len(components) > 1:
        yield f"Take the components in this order: {_listed(components, most=8)}."
    if best.stop == "found" and best.probes == 1:
        components = components.iloc[:-1]  # the last one is named without a test
    yield from _about_the_tests(components)
    if best.probe_cost is not None and len(probe_counts) > 1:
        yield _about_the_probes(best.probes, probe_counts)


def _about_the_tests(components: pd.DataFrame) -> Iterator[str]:
    action = components["action"]
    growth = components["expected_samples"] / components["present_samples"]
    for chosen, sentence in (
        (
            action == "fix",
            "Fix {names} without testing {it}: a false alarm costs less than the wait.",
        ),
        (action == "skip", "Do not test {names}: a miss is too unlikely or too cheap to wait for."),
        (
            (action == "test") & (growth < 1 / _CLEAR_CHANGE),
            "Test {names} more briefly: the time saved is worth more than the extra errors.",
        ),
        (
            (action == "test") & (growth > _CLEAR_CHANGE),
            "Test {names} for longer: the errors avoided are worth more than the extra time.",
        ),
    ):
        if chosen.any():
            it = "it" if chosen.sum() == 1 else "them"
            yield sentence.format(names=_listed(components[chosen], most=6), it=it)


def _about_the_probes(probes: int, probe_counts: pd.DataFrame) -> str:
    if probes == 1:
        return "Use 1 probe: a second probe does not pay, since it costs more than it saves."
    totals = probe_counts.set_index("probes")["total_cost"]
    second = "a second probe pays" if totals[2] < totals[1] else "a second probe alone does not pay"
    further = f", but {probes + 1:,} probes would be no cheaper" if probes + 1 in totals else ""
    return f"Use {format_count(probes, 'probe')}: {second}{further}."


def _listed(components: pd.DataFrame, most: int) -> str:
    names = [shorten(name, 40) for name in components["name"]]
    if 1 < len(names) <= most:
        return f"{', '.join(names[:-1])} and {names[-1]}"
    return format_list(names, most)
