"""Every term that the pages use, in plain words. Tooltips and the reference both come from here."""

from typing import NamedTuple

from anomaly_core.policies import POLICIES


class Term(NamedTuple):
    words: str
    symbol: str  # or abbreviation, if it has one
    meaning: str  # plain text, so that it suits Markdown, HTML and charts alike


TOPICS = {
    "The problem": {
        "component": Term("Component", "", "One thing that may be at fault, such as a service."),
        "components": Term("Components", "K", "How many things there are to check."),
        "normal": Term("Normal", "H0", "The hypothesis that nothing is wrong with a component."),
        "abnormal": Term("Abnormal", "H1", "The hypothesis that a component is at fault."),
        "prior": Term(
            "Prior", "π", "The chance that a component is abnormal, before any reading of it."
        ),
        "cost": Term(
            "Cost per step", "c", "What an abnormal component loses in each step until its verdict."
        ),
        "step": Term("Step", "", "The time that one reading takes."),
        "observation": Term(
            "Reading", "", "One noisy measurement of a component; also called an observation."
        ),
        "probes": Term("Probes", "M", "How many components can be read in the same step."),
        "theta": Term("True mean", "θ", "What a component's readings really average."),
        "theta0": Term("Normal mean", "θ⁰", "What the readings average when nothing is wrong."),
        "theta1": Term("Abnormal mean", "θ¹", "What the readings average when it is at fault."),
        "family": Term(
            "Kind of reading",
            "",
            "The family of distributions by which readings scatter around their mean, such as "
            "Poisson for counts.",
        ),
        "independent": Term(
            "Independent model", "", "Any number of components may be abnormal, even none."
        ),
        "exclusive": Term(
            "Exclusive model", "", "Exactly one component is abnormal, so the priors sum to 1."
        ),
        "stop": Term(
            "Stop when found",
            "",
            "In the exclusive model, end the search at the first abnormal verdict, or when all "
            "components but one are declared normal. Otherwise every component is tested.",
        ),
    },
    "Testing one component": {
        "llr": Term(
            "Evidence",
            "LLR",
            'A running score, the log-likelihood ratio. A reading that fits "abnormal" better '
            'pushes it up, and one that fits "normal" better pulls it down.',
        ),
        "belief": Term(
            "Belief",
            "",
            "The chance that a component is abnormal, given the readings so far: the posterior.",
        ),
        "boundary": Term(
            "Boundary",
            "",
            'The evidence at which a test stops. The upper one gives the verdict "abnormal", and '
            'the lower one "normal".',
        ),
        "false_alarm": Term("False alarm", "", 'The verdict "abnormal" on a normal component.'),
        "miss": Term("Miss", "", 'The verdict "normal" on an abnormal component.'),
        "alpha": Term(
            "False-alarm limit",
            "α",
            "The highest allowed chance of calling a normal component abnormal.",
        ),
        "beta": Term(
            "Miss limit", "β", "The highest allowed chance of calling an abnormal component normal."
        ),
        "expected_samples": Term(
            "Test length", "E[N]", "How many readings a test takes to reach a verdict, on average."
        ),
        "expected_samples_normal": Term(
            "Length if normal", "E[N|H0]", "The average test length on a normal component."
        ),
        "expected_samples_abnormal": Term(
            "Length if abnormal", "E[N|H1]", "The average test length on an abnormal component."
        ),
        "max_samples": Term(
            "Most readings per test",
            "",
            "A cap on the length of a test. At the cap, the verdict is abnormal if the evidence is "
            "at or above the midpoint of the boundaries. A low cap raises the error rates.",
        ),
        "fixed_sample": Term(
            "Fixed sample", "", "A test whose number of readings is settled before it starts."
        ),
        "sprt": Term(
            "Known-means test",
            "SPRT",
            "Adds up the evidence for θ¹ against θ⁰, and stops at a boundary. This sequential "
            "probability ratio test is the quickest when one of the two is the true mean.",
        ),
        "sglrt": Term(
            "Best-fit test",
            "SGLRT",
            "For a mean that is not known: it uses the average of all readings so far. In full, "
            "the sequential generalized likelihood ratio test.",
        ),
        "salrt": Term(
            "Adaptive test",
            "SALRT",
            "For a mean that is not known: it scores each reading by the average of the earlier "
            "ones, which keeps the error limits. In full, the sequential adaptive likelihood "
            "ratio test.",
        ),
        "wald": Term(
            "Wald's formulas",
            "",
            "Short formulas for the SPRT's boundaries and length, by its inventor, Abraham Wald. "
            "They ignore the overshoot, so the boundaries are cautious and the lengths too short.",
        ),
        "overshoot": Term(
            "Overshoot", "", "How far the last reading carries the evidence past the boundary."
        ),
        "calibrated": Term(
            "Calibrated boundaries",
            "",
            "Boundaries moved until the true error rates just meet the limits α and β.",
        ),
        "lai": Term(
            "Lai's boundary", "", "A boundary for the SGLRT that narrows as the test goes on."
        ),
        "schwarz": Term("Schwarz's boundary", "", "A constant, stricter boundary for the SGLRT."),
    },
    "Choosing the order": {
        "index": Term(
            "Index",
            "π·c/E[N]",
            "A component's claim to go first: how likely a fault is, times what it costs, over how "
            "long the test takes. In the exclusive model, the length if normal counts.",
        ),
        "policy": Term("Policy", "", "A rule for choosing which component to probe next."),
        "expected_cost": Term(
            "Expected cost",
            "",
            "What the abnormal components lose before their verdicts, averaged over all searches.",
        ),
        "saving": Term("Saving", "", "The share of a random order's cost that is avoided."),
        "regret": Term(
            "Regret",
            "",
            "The extra cost of planning with wrong figures, over planning with the true ones.",
        ),
        "switch_delay": Term(
            "Switch delay", "", "The steps that are lost whenever a probe moves on."
        ),
    },
    "Prices": {
        "false_alarm_cost": Term(
            "Cost of a false alarm", "", "What it costs to declare one normal component abnormal."
        ),
        "miss_cost": Term(
            "Cost of a miss", "", "What it costs to declare one abnormal component normal."
        ),
        "reading_cost": Term("Cost of a reading", "", "What it costs to take one reading."),
        "probe_cost": Term("Cost of a probe", "", "What one probe costs for one whole search."),
        "total_cost": Term(
            "Total cost",
            "",
            "The expected cost of waiting, plus the expected cost of everything that has a price: "
            "false alarms, misses, readings and probes.",
        ),
        "error_probability": Term(
            "Chance of any wrong verdict",
            "",
            "The chance that a search ends with at least one false alarm or miss.",
        ),
    },
    "The policies": {
        name: Term(rule.label, "", rule.description) for name, rule in POLICIES.items()
    },
    "Where a figure comes from": {
        "run": Term("Run", "", "One simulated search, with its own hidden faults and readings."),
        "seed": Term("Seed", "", "The number that fixes the random draws, so that a run repeats."),
        "method": Term(
            "Method",
            "",
            'How a figure was obtained. "Exact" adds up every possible outcome, "approximation" '
            'uses a formula, "simulation" averages runs, and "estimate" rests on a stand-in.',
        ),
        "margin": Term(
            "Margin", "±", "Half the width of the 95% interval around a simulated figure."
        ),
        "baseline": Term("Baseline", "", "A stretch of a log in which nothing was wrong."),
        "stand_in": Term(
            "Stand-in", "", "A model component that imitates a test which was fitted to a log."
        ),
    },
}

# "index" is both a number and a policy. The number, which comes first, keeps the name.
TERMS = {name: term for terms in reversed(TOPICS.values()) for name, term in terms.items()}


def label(name: str) -> str:
    """Words first, then the symbol: "Miss limit, β"."""
    words, symbol, _ = TERMS[name]
    return f"{words}, {symbol}" if symbol else words


def tip(*names: str) -> str:
    """A tooltip. For one term it is plain text; for several, Markdown that names each."""
    if len(names) == 1:
        return TERMS[names[0]].meaning
    return "\n\n".join(f"**{label(name)}.** {TERMS[name].meaning}" for name in names)
