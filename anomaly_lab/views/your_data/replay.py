"""One search over the recorded values, in the Live run's player."""

import streamlit as st

from anomaly_core.common import format_count
from anomaly_core.logs import Fit
from anomaly_core.policies import available
from anomaly_lab.charts import base
from anomaly_lab.components.player.playback_data import Lane, playback
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.views.your_data import known_change
from anomaly_lab.views.your_data.loading import source
from anomaly_lab.views.your_data.log_context import LogContext


def draw(study: LogContext, page: Page) -> None:
    given = known_change.with_chart(study, page)
    fitted, after = given.fitted(), given.arguments["baseline_rows"][1] + 1
    with st.container(horizontal=True):
        policy = page_control(
            st.selectbox,
            "Policy",
            options=available(fitted.scenario),
            format_func=base.policy_label,
            width=200,
        )
        start = page_control(
            st.number_input,
            "Start at row",
            name="start",
            min_value=1,
            max_value=len(study.log.values),
            value=None,
            placeholder=f"{after}",
            width=180,
            help="Each probe reads one component per row. By default it starts after the baseline.",
        )
    results = st.container()
    labels, _ = source.labels_for(study.recording) or (None, None)
    result = study.work("replay", Fit.replay, fitted, start, policy=policy, seed=page.seed)
    verdicts = result.decisions["verdict"]
    undecided = (verdicts == "undecided").sum()
    study.answer(
        page,
        f"{(verdicts == 'abnormal').sum():,} of {format_count(len(verdicts), 'component')} "
        "declared abnormal" + f"; the log ends with {undecided:,} undecided" * bool(undecided),
    )
    lane = Lane(base.policy_label(policy), base.policy_colour(policy), result.run)
    means = {c.name: (c.theta0, c.theta1) for c in fitted.scenario.components}
    with results:
        page.player(
            playback(
                [lane], fitted.order, start or after, means=means, log=study.log, labels=labels
            )
        )
        given.describe(
            page, "The readings are the log's own, and the cost counts those declared abnormal."
        )
        page.table(result.decisions, "Decisions")
    page.code(f"print(fit.replay({start}, policy={policy!r}, seed=seed).decisions.to_string())")
