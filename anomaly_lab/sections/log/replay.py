"""One search over the recorded values, in the Live run's player."""

import streamlit as st

from anomaly_core.policies import available
from anomaly_lab.charts import base
from anomaly_lab.formats import counted
from anomaly_lab.player.script import Lane, playback
from anomaly_lab.sections.log.study import Study
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.widgets import headline_row, page_control
from anomaly_lab.shell.work import cached_for_user


def draw(study: Study, page: Page) -> None:
    fitted, rows = study.fitted(), len(study.recording.log.values)
    after = study.arguments["baseline_rows"][1] + 1
    headline, controls = headline_row(0.4)
    with controls:
        policy = page_control(
            st.selectbox,
            "Policy",
            key="replay policy",
            options=available(fitted.scenario),
            format_func=base.policy_label,
            width=200,
        )
        start = page_control(
            st.number_input,
            "Start at row",
            key=f"{study.key} start",
            min_value=1,
            max_value=rows,
            value=None,
            placeholder=f"{after}",
            width=180,
            help="Each probe reads one component per row. By default it starts after the baseline.",
        )
    result = cached_for_user(
        "replay", type(fitted).replay, fitted, start, policy=policy, seed=page.seed
    )
    verdicts = result.decisions["verdict"]
    undecided = (verdicts == "undecided").sum()
    with headline:
        page.heading(
            f"{(verdicts == 'abnormal').sum():,} of {counted(len(verdicts), 'component')} "
            "declared abnormal" + f"; the log ends with {undecided:,} undecided" * bool(undecided)
        )
    page.player(
        playback(
            [Lane(base.policy_label(policy), base.policy_colour(policy), result.run)],
            fitted.order,
            start or after,
        )
    )
    page.note("The true states are unknown, so the cost counts the components declared abnormal.")
    page.table(result.decisions, "Decisions")
    page.code(f"print(fit.replay({start}, policy={policy!r}, seed=seed).decisions.to_string())")
