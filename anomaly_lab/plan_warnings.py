"""Warnings about a scenario's tests, for the pages and the commands alike."""

from anomaly_core.analysis import Plan, overlong_test
from anomaly_core.common import Estimate, format_count, format_method, format_number, format_percent
from anomaly_core.families import FAMILY_PARAMETERS

_WORDS = {
    "theta1": "an abnormal level θ¹",
    "alpha": "a false-alarm limit α",
    "beta": "a miss limit β",
    **{name: f"a {p.label.lower()} {p.symbol}" for name, p in FAMILY_PARAMETERS.items()},
}


def plan_warnings(result: Plan) -> list[str]:
    """Return, as plain text, the warnings about tests that are too long or capped too soon."""
    return [*filter(None, [_length_warning(result)]), *result.notices]


def _length_warning(result: Plan) -> str | None:
    if (found := overlong_test(result)) is None:
        return None
    scenario = result.scenario
    part = scenario.components[scenario.names.index(found.name)]
    share = ""
    if len(scenario.components) > 1:
        share = f", {format_percent(found.share, 0)} of the whole search"
    sentences = [
        f'The test of "{found.name}" needs {_about(found.samples)} readings on average '
        f"{format_method(found.samples.method)}{share}: its levels {part.theta0:.12g} "
        f"and {part.theta1:.12g} "
        "are hard to tell apart."
    ]
    remedies = [
        f"{_about(samples)} with "
        + " and ".join(f"{_WORDS[name]} of {value:.12g}" for name, value in changes.items())
        for changes, samples in found.remedies
    ]
    if remedies:
        sentences.append(f"It would need {', or '.join(remedies)}.")
    sentences.append("More probes do not shorten a test.")
    if found.others:
        verb = "is" if found.others == 1 else "are"
        sentences.append(f"{format_count(found.others, 'other test')} {verb} too long as well.")
    return " ".join(sentences)


def _about(samples: Estimate) -> str:
    return f"about {format_number(float(f'{samples.value:.2g}'))}"
