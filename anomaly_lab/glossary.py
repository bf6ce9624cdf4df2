"""The definitions of the terms on the pages. Tooltips and the Glossary dialog both use them."""

from typing import NamedTuple

from anomaly_core.policies import POLICIES


class Term(NamedTuple):
    """One entry of the glossary."""

    words: str
    symbol: str  # or abbreviation, if it has one
    meaning: str  # plain text, so that it suits Markdown, HTML and charts alike


TOPICS = {
    "The problem": {
        "component": Term("Component", "", "A part of the system that may be abnormal."),
        "components": Term("Components", "K", "The number of components in the system."),
        "normal": Term("Normal", "H0", "The hypothesis that nothing is wrong with a component."),
        "abnormal": Term(
            "Abnormal", "H1", "The hypothesis that something is wrong with a component."
        ),
        "prior": Term(
            "Prior", "π", "The chance that a component is abnormal, before it is tested."
        ),
        "cost": Term(
            "Cost per step", "c", "What an abnormal component costs in each step until its verdict."
        ),
        "step": Term("Step", "", "The time that one reading takes."),
        "observation": Term(
            "Reading", "", "One noisy measurement of a component; also called an observation."
        ),
        "probes": Term(
            "Probes",
            "M",
            "A probe takes one reading in each step, so M probes test M components at once.",
        ),
        "theta": Term("True mean", "θ", "The actual mean of a component's readings."),
        "theta0": Term("Normal mean", "θ⁰", "The mean reading of a normal component."),
        "theta1": Term("Abnormal mean", "θ¹", "The mean reading of an abnormal component."),
        "family": Term(
            "Kind of reading",
            "",
            "The probability distribution of the readings, such as Poisson for counts.",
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
            "The log-likelihood ratio, summed over the readings so far. A reading that is likelier "
            "from an abnormal component raises it, and one that is likelier from a normal "
            "component lowers it.",
        ),
        "belief": Term(
            "Belief",
            "",
            "The posterior: the chance that a component is abnormal, given the readings so far.",
        ),
        "boundary": Term(
            "Boundary",
            "",
            "The level of evidence at which a test stops. The upper boundary gives the verdict "
            '"abnormal", and the lower boundary gives "normal".',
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
            "Fixed sample", "", "A test whose number of readings is fixed before it starts."
        ),
        "sprt": Term(
            "Known-means test",
            "SPRT",
            "The sequential probability ratio test. It adds up the evidence for θ¹ against θ⁰, and "
            "stops at a boundary. If the true mean is θ⁰ or θ¹, no equally reliable test is "
            "quicker on average.",
        ),
        "sglrt": Term(
            "Best-fit test",
            "SGLRT",
            "The sequential generalized likelihood ratio test, for a mean that is not known. It "
            "estimates the mean from all readings so far. Wald's boundaries do not apply to it, so "
            "compare it with an SPRT that has calibrated boundaries too.",
        ),
        "salrt": Term(
            "Adaptive test",
            "SALRT",
            "The sequential adaptive likelihood ratio test, for a mean that is not known. For each "
            "reading it estimates the mean from the earlier readings only, which guarantees the "
            "error limits.",
        ),
        "wald": Term(
            "Wald's formulas",
            "",
            "Abraham Wald's approximations to the SPRT's boundaries and test length. "
            "They ignore the overshoot, so the boundaries are cautious and the lengths too short.",
        ),
        "overshoot": Term(
            "Overshoot", "", "How far the last reading carries the evidence past the boundary."
        ),
        "calibrated": Term(
            "Calibrated boundaries",
            "",
            "Boundaries that are adjusted until the true error rates just meet the limits α and β.",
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
            "A component's prior times its cost per step, divided by its test length. The highest "
            "index is tested first. The exclusive model uses the test length if normal.",
        ),
        "tie": Term(
            "Tie",
            "",
            'A rule ties if it gives all components the same score, as "Likeliest first" does when '
            "all priors are equal. It then chooses no order, so no cost is shown for it.",
        ),
        "policy": Term("Policy", "", "A rule for choosing which component to test next."),
        "expected_cost": Term(
            "Expected cost",
            "",
            "The cost of waiting: what the abnormal components cost until their verdicts, "
            "averaged over all possible searches.",
        ),
        "saving": Term("Saving", "", "The share of a random order's cost that is avoided."),
        "regret": Term(
            "Regret",
            "",
            "The extra cost of planning with wrong inputs instead of the true ones.",
        ),
        "switch_delay": Term(
            "Switch delay",
            "",
            "The steps that are lost each time the switching policy interrupts a test.",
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
    "Where a number comes from": {
        "run": Term("Run", "", "One simulated search, with its own true states and readings."),
        "seed": Term("Seed", "", "The number that fixes the random draws, so that a run repeats."),
        "method": Term(
            "Method",
            "",
            'How a number was obtained. "Exact" adds up every possible outcome, "approximation" '
            'uses an approximate formula, "simulation" averages many runs, and "estimate" means '
            "that a stand-in was used.",
        ),
        "margin": Term(
            "Margin", "±", "Half the width of the 95% interval around a simulated number."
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
    """Return a term's words and its symbol, such as "Miss limit, β"."""
    words, symbol, _ = TERMS[name]
    return f"{words}, {symbol}" if symbol else words


def tip(*names: str) -> str:
    """Return a tooltip: plain text for one term, or Markdown that names each of several."""
    if len(names) == 1:
        return TERMS[names[0]].meaning
    return "\n\n".join(f"**{label(name)}.** {TERMS[name].meaning}" for name in names)
