"""The plain and the robust test, watching every component over the rest of the log."""

import pandas as pd
import streamlit as st

from anomaly_core.logs import Fit
from anomaly_lab.charts import logs as charts
from anomaly_lab.formats import percent
from anomaly_lab.sections.log import source
from anomaly_lab.sections.log.study import Study, file_code
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.widgets import lazy
from anomaly_lab.shell.work import cached_for_user


def draw(study: Study, page: Page) -> None:
    results, chosen = st.container(), study.arguments["family"]
    labels, file = source.labels_for(study.recording) or (None, None)
    with results, st.spinner("Watching every component"):
        tests = {
            family: cached_for_user(
                f"backtest {family}", Fit.backtest, study.fitted(family), labels
            )
            for family in dict.fromkeys(["plain", "robust", chosen])
        }
    totals = pd.DataFrame([{"family": name, **test.totals()} for name, test in tests.items()])
    with results:
        plain, robust = totals.iloc[0], totals.iloc[1]
        if labels is None:
            page.heading(
                f"The plain test raises {plain['alarms']:,} alarms, "
                f"the robust one {robust['alarms']:,}"
            )
            page.note("Upload labels, below, to see how many of them are false.")
        else:
            page.heading(
                f"False alarms: {percent(plain['false_alarm_rate'])} for the plain test, "
                f"{percent(robust['false_alarm_rate'])} for the robust one"
            )
        page.table(totals, "Backtest totals", {"median_delay": "Median delay, rows"})
        chart = charts.verdicts(study.recording.log, study.shown, tests, labels)
        page.chart(chart, "Verdicts over the series")
        page.note(
            "Each test restarts after its verdict. A false alarm is one from a test that saw no "
            "labelled row. The robust test keeps α at the price of delay: it is not made for short "
            "spikes or strong daily cycles."
        )
        with lazy("By component, by window, and every decision") as panel:
            if panel.open:
                for part in ("summary", "windows", "decisions")[:: 1 if file else 2]:
                    tables = {name: getattr(test, part) for name, test in tests.items()}
                    table = pd.concat(tables, names=["family"]).reset_index("family")
                    page.table(table.reset_index(drop=True), f"Backtest {part}")
    read = f"lab.read_labels({file_code(file, 'log')})" if file else "None"
    page.code(f"""
        labels = {read}
        for family in {list(tests)}:
            print(family, lab.fit(log, **settings | dict(family=family)).backtest(labels).totals())
    """)
