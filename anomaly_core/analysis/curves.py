"""The operating characteristic of one component's test, as a function of the true mean θ."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from anomaly_core.common import (
    MAX_SWEEP_POINTS,
    MAX_TRACE_STEPS,
    Z95,
    Array,
    LimitError,
    Method,
    Progress,
    checks,
    no_progress,
    proportion_interval,
)
from anomaly_core.families import has_tails
from anomaly_core.model import Scenario, check_theta, method_for, position, sequential_test_class
from anomaly_core.policies import check_length, design_of, solved_test
from anomaly_core.sequential import (
    SPRT,
    OperatingCharacteristic,
    SequentialTest,
    StatisticPath,
    fixed_size_test,
    run_test,
)

_SECONDS = 2.0  # nominal time for one curve


def curve(
    scenario: Scenario,
    thetas: Iterable[float],
    *,
    component: str | None = None,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Return a test's chance of an abnormal verdict, and its expected length, at each true mean.

    Parameters
    ----------
    scenario : Scenario
        The scenario that holds the component and the test.
    thetas : iterable of float
        The true means.
    component : str, optional
        The component's name. The default is the first component.
    progress : callable, optional
        Called with the share of the work that is done. If it raises, the work stops.

    Returns
    -------
    pandas.DataFrame
        One row for each true mean.

        - `theta`: the true mean.
        - `p_abnormal`, `expected_samples`: the chance of an abnormal verdict, and E[N].
        - `method`: how these two were obtained.
        - `p_abnormal_low`, `p_abnormal_high`: the 95% interval of a simulated chance.
        - `samples_margin`: half the 95% interval of a simulated E[N], and otherwise 0.
        - `textbook_p_abnormal`, `textbook_samples`: the approximations of Wald and of the paper.
        - `fixed_p_abnormal`, `fixed_samples`: the shortest fixed-sample test that has the same
          true error rates.

    Raises
    ------
    InputError
        If the component is unknown, or the family cannot have one of the means.
    LimitError
        If the test would be too long to calculate.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> table = curve(preset("figure-1"), [10, 15])
    >>> (table["p_abnormal"] > 0.5).tolist()
    [False, True]
    """
    thetas = list(thetas)
    checks.whole(len(thetas), "The number of thetas", 1, MAX_SWEEP_POINTS)
    test = single_test(scenario, component, len(thetas))
    design = test.design
    for theta in thetas:
        check_theta(design.family, theta, "theta")
    fixed = fixed_size_test(design, *_error_rates(test)) if has_tails(design.family) else None
    part, rows = scenario.components[position(scenario, component)], []
    for done, theta in enumerate(map(float, thetas), 1):
        law = characteristic_at(test, theta)
        low, high = proportion_interval(round(law.p_abnormal * law.runs), law.runs)
        rows.append(
            {
                "theta": theta,
                "p_abnormal": law.p_abnormal,
                "expected_samples": law.expected_samples,
                "method": str(method_for(part, law.method)),
                "p_abnormal_low": float(low) if law.runs else law.p_abnormal,
                "p_abnormal_high": float(high) if law.runs else law.p_abnormal,
                "samples_margin": Z95 * law.standard_error,
                "textbook_p_abnormal": test.wald(theta)[0] if isinstance(test, SPRT) else np.nan,
                "textbook_samples": test.textbook_samples_at(theta),
                "fixed_p_abnormal": fixed.verdicts(theta)[0] if fixed else np.nan,
                "fixed_samples": fixed.samples if fixed else np.nan,
            }
        )
        progress(done / len(thetas))
    return pd.DataFrame(rows)


def single_test(scenario: Scenario, component: str | None, points: int = 1) -> SequentialTest:
    """Return the component's test, with a time budget that allows for `points` values of θ."""
    part = scenario.components[position(scenario, component)]
    recursions = points + 2 + 24 * (scenario.boundaries == "calibrated")
    design = design_of(scenario, part, max(_SECONDS / recursions, 2**-6))
    check_length(design, part.name)
    at_edges = replace(design, normal=(part.theta0,) * 2, abnormal=(part.theta1,) * 2)
    return solved_test(sequential_test_class(scenario), at_edges)


def characteristic_at(test: SequentialTest, theta: float) -> OperatingCharacteristic:
    """Return the operating characteristic at θ, reusing the solved ones at θ⁰ and θ¹."""
    known = dict(zip((test.design.theta0, test.design.theta1), test.characteristics, strict=True))
    return known.get(theta) or test.operating_characteristic((theta, theta))


def interesting_thetas(scenario: Scenario, component: str | None, count: int = 25) -> list[float]:
    """Return an even grid of true means around both hypotheses, including θ⁰ and θ¹."""
    part = scenario.components[position(scenario, component)]
    least, most = design_of(scenario, part, 0).family.domain
    steps = (count - 1) // 3
    grid = part.theta0 + (part.theta1 - part.theta0) * np.arange(-steps, 2 * steps + 1) / steps
    grid[[steps, 2 * steps]] = part.theta0, part.theta1
    return sorted(theta for theta in grid.tolist() if least + 1e-14 < theta < most - 1e-11)


def sample_paths(
    test: SequentialTest, theta: float, seed: int, runs: int
) -> list[tuple[StatisticPath, bool]]:
    """Draw paths of the test's statistic. Return each with whether it ended in "abnormal"."""
    typical = test.design.typical_samples(theta)
    if typical > MAX_TRACE_STEPS / 2:
        raise LimitError(f"One path would take about {typical:,.0f} steps, too many to draw.")
    runs = int(min(runs, MAX_TRACE_STEPS / typical))
    outcomes = run_test(test, (theta, theta), np.random.default_rng(seed), runs, keep=True)
    ends, flat = np.cumsum(outcomes.samples), np.empty(outcomes.samples.sum())
    outcomes.write_observations(flat, ends - outcomes.samples)
    paths = map(test.statistic_path, np.split(flat, ends[:-1]))
    return list(zip(paths, outcomes.alarms.tolist(), strict=True))


def binned(law: OperatingCharacteristic, bins: int = 60) -> tuple[Array, Array, int]:
    """Return the bin centres, probabilities and bin width of N, up to its 99.9th percentile."""
    at = int(np.searchsorted(law.probabilities.cumsum(), 0.999))
    last = int(law.steps[min(at, len(law.steps) - 1)])
    # Batched looks leave gaps, so interpolate the distribution function instead of counting.
    width = -(-last // bins)
    edges = np.arange(0, last + width, width)
    cumulative = np.append(0, law.probabilities.cumsum())
    if law.method == Method.APPROXIMATION and width > 1:
        below = np.interp(edges, np.append(0, law.steps), cumulative)
    else:
        below = cumulative[np.searchsorted(law.steps, edges, "right")]
    return edges[1:] - (width - 1) / 2, np.diff(below), width


def _error_rates(test: SequentialTest) -> Sequence[float]:
    """Return the true error rates, or α and β where a simulation saw too few errors to tell."""
    (normal, abnormal), design = test.characteristics, test.design
    rates = [
        (normal.p_abnormal, normal.runs, design.alpha),
        (abnormal.p_normal, abnormal.runs, design.beta),
    ]
    return [
        target if runs and rate * runs < 10 else max(rate, 1e-20) for rate, runs, target in rates
    ]
