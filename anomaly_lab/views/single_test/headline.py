"""The heading of Single test, and its warning about a cap."""

from anomaly_core import Scenario, plan
from anomaly_core.common import format_count, format_number
from anomaly_lab.markup import literal


def headline(name: str, state: str | None, samples: float, fixed: float) -> str:
    """Compare the test's length with a fixed sample's. `state` is None between the two means."""
    condition = f"If {literal(name)} is {state}, its" if state else "At this true mean, the"
    length = format_number(samples)
    said = f"{condition} test takes {length} reading{'' if length == '1' else 's'} on average"
    return f"{said}; a fixed sample needs {format_count(fixed, 'reading')} to be as reliable"


def cap_notices(alone: Scenario) -> list[str]:
    """Return the warning, if the one component's cap pushes an error rate past its limit."""
    return plan(alone).notices if alone.components[0].max_samples else []
