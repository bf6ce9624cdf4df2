"""Answers about a scenario: its plan, curves, sweeps, what-if, the paper's experiments."""

from anomaly_core.analysis import paper
from anomaly_core.analysis.comparison import compare_scenarios, rank_changes
from anomaly_core.analysis.curves import (
    binned,
    characteristic_at,
    curve,
    interesting_thetas,
    sample_paths,
    single_test,
)
from anomaly_core.analysis.goal_seek import GOAL_MEASURES, round_values, seek_goal
from anomaly_core.analysis.index_ranks import (
    Crossing,
    crossings,
    is_tie,
    policy_order,
    ranks_by_value,
)
from anomaly_core.analysis.long_tests import overlong_test
from anomaly_core.analysis.margins import order_margins
from anomaly_core.analysis.planning import Plan, best_swap, formula_cost, plan, runs_for_work
from anomaly_core.analysis.policy_outcomes import policy_outcome
from anomaly_core.analysis.reading_evidence import reading_evidence
from anomaly_core.analysis.regret_analysis import Regret, regret
from anomaly_core.analysis.risk import CostRisk, cost_risk
from anomaly_core.analysis.sensitivity_analysis import sensitivity
from anomaly_core.analysis.sweeps import (
    Axis,
    axis_name,
    break_even_delay,
    is_whole,
    sweep,
    value_of,
    with_value,
)
from anomaly_core.analysis.uncertainty import InputUncertainty, input_uncertainty
from anomaly_core.analysis.waiting_times import expected_waits

__all__ = [
    "GOAL_MEASURES",
    "Axis",
    "CostRisk",
    "Crossing",
    "InputUncertainty",
    "Plan",
    "Regret",
    "axis_name",
    "best_swap",
    "binned",
    "break_even_delay",
    "characteristic_at",
    "compare_scenarios",
    "cost_risk",
    "crossings",
    "curve",
    "expected_waits",
    "formula_cost",
    "input_uncertainty",
    "interesting_thetas",
    "is_tie",
    "is_whole",
    "order_margins",
    "overlong_test",
    "paper",
    "plan",
    "policy_order",
    "policy_outcome",
    "rank_changes",
    "ranks_by_value",
    "reading_evidence",
    "regret",
    "round_values",
    "runs_for_work",
    "sample_paths",
    "seek_goal",
    "sensitivity",
    "single_test",
    "sweep",
    "value_of",
    "with_value",
]
