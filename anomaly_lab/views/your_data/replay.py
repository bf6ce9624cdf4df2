"""One search over the recorded values, in the Live run's player."""

from contextlib import suppress

import streamlit as st

from anomaly_core import InputError
from anomaly_core.common import format_count
from anomaly_core.logs import Fit, row_at
from anomaly_core.policies import available
from anomaly_lab.charts import base
from anomaly_lab.components.player.playback_data import Lane, playback
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.views.your_data import known_change
from anomaly_lab.views.your_data.loading import source
from anomaly_lab.views.your_data.log_context import LogContext


def draw(study: LogContext, page: Page) -> None:
    """Draw the tab that replays one search over the log."""
    given = known_change.with_chart(study, page)
    fitted, after = given.fitted(), given.arguments["baseline_rows"][1] + 1
    with suppress(InputError):  # if no time was typed, the search starts after the baseline
        after = row_at(study.log, study.incident_times()[0].value, "since")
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
            help="By default the search starts when the trouble began, if you gave that time on "
            "the first tab, and otherwise after the baseline.",
        )
    start = start or after
    results = st.container()
    labels, _ = source.labels_for(study.recording) or (None, None)
    result = study.work("replay", Fit.replay, fitted, start, policy=policy, seed=page.seed)
    verdicts = result.decisions["verdict"]
    undecided = (verdicts == "undecided").sum()
    abnormal = (verdicts == "abnormal").sum()
    said = f"{abnormal:,} of {format_count(len(verdicts), 'component')} declared abnormal"
    study.answer(page, f"{said}; the log ends with {undecided:,} undecided" if undecided else said)
    lane = Lane(base.policy_label(policy), base.policy_colour(policy), result.run)
    means = {c.name: (c.theta0, c.theta1) for c in fitted.scenario.components}
    with results:
        page.player(
            playback([lane], fitted.order, start, means=means, log=study.log, labels=labels)
        )
        given.describe(
            page, "The readings are the log's own, and the cost counts those declared abnormal."
        )
        page.table(result.decisions, "Decisions")
    page.code(f"print(fit.replay({start}, policy={policy!r}, seed=seed).decisions.to_string())")
