"""One suite for every family × test. A new entry in FAMILIES or TESTS joins it by itself."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, stats

from anomaly_core import curve, plan, simulate, trace
from anomaly_core.analysis.curves import single_test
from anomaly_core.families import FAMILIES
from anomaly_core.sequential import TESTS

ALPHA, BETA = 0.05, 0.02
RULES = [(test, rule) for test, kind in TESTS.items() for rule in kind.boundary_rules]
COUNTS = [name for name, kind in FAMILIES.items() if kind.discrete]
CONTINUOUS = [name for name, kind in FAMILIES.items() if not kind.discrete]

every_family = pytest.mark.parametrize("family", FAMILIES)
every_rule = pytest.mark.parametrize(("test", "rule"), RULES)


@pytest.fixture(params=["rise", "drop"])
def case(request, single):
    """A change of one standard deviation, up from the family's typical mean or down to it."""

    def build(family, test="sprt", rule=None, alpha=ALPHA, beta=BETA):
        law = FAMILIES[family]()
        low = law.typical[0]
        ends = (low, low + math.sqrt(law.variance(low)))
        theta0, theta1 = ends if request.param == "rise" else ends[::-1]
        return single(
            test, rule, 0.01, family=family, theta0=theta0, theta1=theta1, alpha=alpha, beta=beta
        )

    return build


def figures(scenario):
    row = plan(scenario).table().iloc[0]
    return row[["expected_samples_normal", "false_alarm", "expected_samples_abnormal", "miss"]]


@every_family
def test_a_familys_draws_tails_and_likelihood_describe_one_law(family):
    law, size = FAMILIES[family](), 50_000
    theta, other = law.typical[0], 1.1 * law.typical[0]
    draws = law.sample(np.random.default_rng(0), theta, (3, size))
    assert draws.mean() == approx(theta, abs=4 * math.sqrt(law.variance(theta) / draws.size))
    assert draws.var() == approx(law.variance(theta), rel=0.03)

    sums = draws.sum(axis=0)
    points = np.quantile(sums, [0.05, 0.3, 0.6, 0.95], method="lower").astype(float)
    below, above = law.tails(points, theta, 3)
    assert below == approx([(sums <= x).mean() for x in points], abs=0.01)
    assert below + above == approx(1)

    width = 1 if law.discrete else 1e-4
    x = np.array([round(theta), round(theta) + 1.0])
    cells = np.stack([x - width / 2, x + width / 2])
    one, two = (np.diff(law.tails(cells, t, 1)[0], axis=0)[0] for t in (other, theta))
    gain, offset = law.log_ratio(other, theta)
    assert gain * x - offset == approx(np.log(one / two), abs=1e-6)


@every_family
@every_rule
def test_figures_agree_with_drawn_observations(case, family, test, rule):
    scenario = case(family, test, rule)
    result, simulation = plan(scenario), simulate(scenario, runs=20_000, policies=["index"])
    row, seen = simulation.table().iloc[0], simulation.error_rates().iloc[0]
    for theory, mean, error in [
        (result.cost(), row["mean_cost"], row["standard_error"]),
        (result.total_time, row["total_time"], row["total_time_error"]),
    ]:
        assert mean == approx(theory.value, abs=4 * math.hypot(error, theory.standard_error))
    for error in ("false_alarm", "miss"):
        rate, trials = result.table()[error][0], seen[f"{error}_trials"]
        assert stats.binomtest(round(seen[error] * trials), trials, rate).pvalue > 1e-5


@every_family
@pytest.mark.parametrize(("test", "rule"), [r for r in RULES if r[1] in ("wald", "calibrated")])
def test_error_rates_keep_their_limits(case, family, test, rule):
    found = figures(case(family, test, rule))
    # Wald's inequalities allow a little more than the targets; calibration allows nothing.
    slack = 1 if rule == "calibrated" else 1 / (1 - max(ALPHA, BETA))
    assert found["false_alarm"] <= ALPHA * slack
    assert found["miss"] <= BETA * slack
    if rule == "calibrated":
        nearly = 0.5 if family in COUNTS else 0.93  # counts move the rates in steps
        assert min(found["false_alarm"] / ALPHA, found["miss"] / BETA) > nearly


@every_family
@every_rule
def test_a_traced_test_stops_when_its_statistic_first_leaves_the_band(case, family, test, rule):
    for seed in range(4):
        run = trace(case(family, test, rule), seed=seed)
        events = run.events()
        assert ((events.lower < events.statistic) & (events.statistic < events.upper))[:-1].all()
        last = events.iloc[-1]
        if run.decisions()["verdict"][0] == "abnormal":
            assert last.statistic >= last.upper - 1e-9
        else:
            assert last.statistic <= last.lower + 1e-9


@every_family
@pytest.mark.parametrize("test", TESTS)
def test_verdicts_do_not_depend_on_how_the_observations_are_cut_up(case, family, test):
    rule = single_test(case(family, test), None)
    design, n = rule.design, np.arange(1, 301)[:, None]
    x = design.family.sample(np.random.default_rng(1), design.balance, (300, 40))
    whole, _ = rule.scan(x, n, np.zeros((rule.memory, 40)))
    carried, pieces = np.zeros((rule.memory, 40)), []
    for rows in np.split(np.arange(300), [1, 2, 9, 250]):
        verdicts, carried = rule.scan(x[rows], n[rows], carried)
        pieces.append(verdicts)
    assert np.array_equal(np.vstack(pieces), whole)


@every_family
@pytest.mark.parametrize("test", TESTS)
def test_errors_are_rarer_deeper_inside_a_hypothesis(case, family, test):
    scenario = case(family, test)
    c = scenario.components[0]
    low, high = sorted((c.theta0, c.theta1))
    chances = curve(scenario, [low / 20, low, (low + high) / 2, high, 1.5 * high])["p_abnormal"]
    assert (np.diff(chances) * np.sign(c.theta1 - c.theta0) > 0).all()


def enumerated(family, theta, verdict):
    """E[N], P(abnormal) and P(normal), by following every possible sum of counts."""
    pmf = -np.diff(family.tails(np.arange(-1.0, 500), theta, 1)[1])
    alive, first, samples, chances = np.ones(1), 0, 0.0, {1: 0.0, -1: 0.0}
    for n in range(1, 2_000):
        samples += alive.sum()
        alive = np.convolve(alive, np.trim_zeros(pmf, "b"))
        verdicts = verdict(n, first + np.arange(len(alive)))
        for code in chances:
            chances[code] += alive[verdicts == code].sum()
        going = np.flatnonzero(verdicts == 0)
        if alive[going].sum() < 1e-13:
            break
        alive, first = alive[going], first + going[0]
    return samples, chances[1], chances[-1]


def assert_enumerated(scenario, verdict):
    design = single_test(scenario, None).design
    normal = enumerated(design.family, design.theta0, verdict)
    abnormal = enumerated(design.family, design.theta1, verdict)
    assert figures(scenario).tolist() == approx([*normal[:2], *abnormal[::2]], rel=1e-8)


@pytest.mark.parametrize("family", COUNTS)
def test_the_sprt_on_counts_is_exact(case, family):
    design = single_test(case(family), None).design
    gain, offset = design.family.log_ratio(design.theta1, design.theta0)

    def verdict(n, total):
        llr = gain * total - offset * n
        return 1 * (llr >= math.log((1 - BETA) / ALPHA)) - (llr <= math.log(BETA / (1 - ALPHA)))

    assert_enumerated(case(family), verdict)


@pytest.mark.parametrize("family", COUNTS)
@pytest.mark.parametrize("rule", ["lai", "schwarz"])
def test_the_sglrt_on_counts_follows_its_definition(case, family, rule):
    design = single_test(case(family), None).design
    (least, most), law = design.family.domain, design.family
    clamps = (np.minimum, np.maximum) if design.rising else (np.maximum, np.minimum)

    def verdict(n, total):
        mean = np.clip(total / n, least + 1e-13, most - 1e-13)
        bound, past = -math.log(0.01 * (n if rule == "lai" else 1)), []
        for clamp, edge in zip(clamps, (design.theta0, design.theta1), strict=True):
            gain, offset = law.log_ratio(mean, clamp(mean, edge))
            past.append(n * (gain * mean - offset) - bound)
        return np.where(past[0] >= past[1], 1, -1) * (np.maximum(*past) >= -1e-9)

    assert_enumerated(case(family, "sglrt", rule), verdict)


def markov_chain(design, theta, cells):
    """Brook and Evans's method: the LLR as a chain on equal cells between the boundaries."""
    gain, offset = design.family.log_ratio(design.theta1, design.theta0)
    lower = math.log(design.beta / (1 - design.alpha))
    upper = math.log((1 - design.beta) / design.alpha)

    def tails(step):
        return design.family.tails((step + offset) / gain, theta, 1)[:: 1 if gain > 0 else -1]

    edges = np.linspace(lower, upper, cells + 1)
    width, centres = edges[1] - edges[0], (edges[1:] + edges[:-1]) / 2
    # Averaged over starts within a cell, so that a jump in the density costs no accuracy.
    within = width * (np.arange(16)[:, None] - 7.5) / 16
    moves = np.diff(tails(width * (np.arange(-cells, cells) + 0.5) + within)[0].mean(axis=0))
    chain = linalg.toeplitz(moves[cells - 1 :: -1], moves[cells - 1 :])
    up, down = tails(upper - centres + within)[1], tails(lower - centres + within)[0]
    rewards = np.stack([np.ones(cells), up.mean(axis=0), down.mean(axis=0)], axis=1)
    later = np.diff(tails(edges)[0]) @ linalg.solve(np.eye(cells) - chain, rewards)
    return later + np.array([1, tails(np.array(upper))[1], tails(np.array(lower))[0]])


@pytest.mark.parametrize("family", CONTINUOUS)
@pytest.mark.parametrize("limits", [(ALPHA, BETA), (0.01, 1e-6)])
def test_quadrature_is_good_to_four_digits(case, family, limits):
    scenario = case(family, "sprt", "wald", *limits)
    design = single_test(scenario, None).design
    normal, abnormal = (
        (4 * markov_chain(design, theta, 800) - markov_chain(design, theta, 400)) / 3
        for theta in (design.theta0, design.theta1)
    )
    assert plan(scenario).table()["method"][0] == "exact (quadrature)"
    assert figures(scenario).tolist() == approx([*normal[:2], *abnormal[::2]], rel=1e-4)
