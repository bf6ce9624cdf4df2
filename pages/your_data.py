"""Your data: a recorded log is read, fitted, replayed and backtested."""

from functools import partial

import streamlit as st

from anomaly_lab.sections.log import backtest, fitting, replay, source, study
from anomaly_lab.shell.frame import open_page

with open_page("Your data", shows_scenario=False) as page:
    headline = st.container()
    if recording := source.choose():
        chosen = study.set_up(page, recording)
        with headline:
            page.heading(fitting.headline(chosen))
        page.tabs(
            fit=("Fit", partial(fitting.draw, chosen)),
            replay=("Replay a search", partial(replay.draw, chosen)),
            backtest=("Backtest", partial(backtest.draw, chosen)),
        )
