"""Answers about a scenario: its plan, curves, sweeps, what-if, the paper's experiments."""

from anomaly_core.analysis import paper
from anomaly_core.analysis.comparing import side_by_side
from anomaly_core.analysis.curves import (
    binned,
    curve,
    interesting_thetas,
    law_at,
    sample_paths,
    single_test,
)
from anomaly_core.analysis.goals import GOAL_FIGURES, meet_goal, round_values
from anomaly_core.analysis.long_tests import overlong_test
from anomaly_core.analysis.planning import Plan, best_swap, formula_cost, plan, runs_for_work
from anomaly_core.analysis.standing import Crossing, crossings, policy_order, standings
from anomaly_core.analysis.sweeps import (
    Axis,
    axis_name,
    break_even_delay,
    is_whole,
    sweep,
    value_of,
    with_value,
)
from anomaly_core.analysis.waits import expected_waits
from anomaly_core.analysis.what_if import order_margins, rank_changes, regret, sensitivity

__all__ = [
    "GOAL_FIGURES",
    "Axis",
    "Crossing",
    "Plan",
    "axis_name",
    "best_swap",
    "binned",
    "break_even_delay",
    "crossings",
    "curve",
    "expected_waits",
    "formula_cost",
    "interesting_thetas",
    "is_whole",
    "law_at",
    "meet_goal",
    "order_margins",
    "overlong_test",
    "paper",
    "plan",
    "policy_order",
    "rank_changes",
    "regret",
    "round_values",
    "runs_for_work",
    "sample_paths",
    "sensitivity",
    "side_by_side",
    "single_test",
    "standings",
    "sweep",
    "value_of",
    "with_value",
]
