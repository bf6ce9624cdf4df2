"""Your data: which component of a recorded log broke, and the log watched, fitted and replayed."""

from functools import partial

import streamlit as st

import anomaly_lab.preload  # noqa: F401
from anomaly_lab.sections.log import backtest, fitting, locate, replay, source
from anomaly_lab.sections.log.study import Study, file_code
from anomaly_lab.shell.frame import open_page

with open_page("Your data", shows_scenario=False) as page:
    headline = st.container()
    if recording := source.choose():
        study = Study(recording, headline)
        page.code(f"log = lab.read_log({file_code(recording.file)})")
        page.tabs(
            locate=("Which component broke?", partial(locate.draw, study)),
            backtest=("Watch", partial(backtest.draw, study)),
            fit=("Fit", partial(fitting.draw, study)),
            replay=("Replay a search", partial(replay.draw, study)),
        )
