"""Your data: which component of a recorded log broke, and the log watched, fitted and replayed."""

from functools import partial

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_lab.layout.frame import open_page
from anomaly_lab.views.your_data import backtest, fitting, locate, replay
from anomaly_lab.views.your_data.loading import source
from anomaly_lab.views.your_data.log_context import LogContext, file_code

with open_page("Your data", shows_scenario=False) as page:
    headline = st.container()
    if recording := source.choose():
        study = LogContext(recording, headline)
        page.code(f"log = lab.read_log({file_code(recording.file)})")
        page.tabs(
            locate=("Which component broke?", partial(locate.draw, study)),
            backtest=("Watch", partial(backtest.draw, study)),
            fit=("Fit", partial(fitting.draw, study)),
            replay=("Replay a search", partial(replay.draw, study)),
        )
