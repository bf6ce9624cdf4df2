"""Choosing a log, and showing what was understood of it."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from anomaly_core import InputError, ReadOptions, read_labels, read_log
from anomaly_core.reading import Log
from anomaly_lab.markup import literal
from anomaly_lab.paths import EXAMPLES
from anomaly_lab.shell import uploads
from anomaly_lab.shell.uploads import Upload
from anomaly_lab.shell.widgets import csv_button, page_control
from anomaly_lab.shell.work import cached_for_user

LOG, LABELS = "log file", "labels file"
_PANEL = "How it was read"
_EXAMPLES = {"bursty": "Synthetic: bursty traffic", "steady": "Synthetic: steady counts"}
_TEMPLATES = {
    "Wide log": "synthetic-bursty.csv",
    "Its labels": "synthetic-labels.csv",
    "Long log": "synthetic-long.csv",
    "Component table": "components.csv",
}
_MOST_NOTICES = 30


@dataclass(frozen=True)
class Recording:
    file: Upload
    log: Log
    own_labels: Upload | None  # an example's


def choose() -> Recording | None:
    upload, labels = uploads.current(LOG), None
    left, right = st.columns([3, 2], gap="medium")
    with left:
        about = (
            "CSV, TSV or xlsx: a column for each component, or a column of names and one of values."
        )
        uploads.uploader("Upload a log", LOG, then=lambda: uploads.forget(LABELS), help=about)
    with right, st.container(horizontal=True, vertical_alignment="bottom"):
        if upload:
            st.caption(f"Using **{literal(upload.name)}**. A link to this page does not carry it.")
            st.button("Back to the examples", on_click=uploads.forget, args=(LOG,))
        else:
            name = page_control(
                st.selectbox,
                "Or try an example",
                options=list(_EXAMPLES),
                format_func=_EXAMPLES.get,
            )
            upload, labels = (_example(f"synthetic-{part}.csv") for part in (name, "labels"))
        with st.popover("Templates"):
            for label, file in _TEMPLATES.items():
                st.download_button(
                    label, (EXAMPLES / file).read_bytes, file, "text/csv", on_click="ignore"
                )
    assert upload is not None

    try:
        with st.spinner("Reading the log"):
            log = cached_for_user("log", read_log, upload.data, ReadOptions(**upload.options))
    except InputError as error:
        st.error(literal(uploads.complaint(upload, error, _PANEL)))
        with st.expander(_PANEL, expanded=True):
            _options(LOG)
        return None
    _understood(upload, log)
    return Recording(upload, log, labels)


def labels_for(recording: Recording) -> tuple[pd.DataFrame, Upload] | None:
    about = "Shaped like the log, with 1 where an anomaly is known. With them, verdicts are scored."
    uploads.uploader("Upload labels", LABELS, then=lambda: None, help=about)
    file = uploads.current(LABELS) or recording.own_labels
    if file is None:
        return None
    try:
        options = ReadOptions(**file.options)
        return cached_for_user("labels", read_labels, file.data, recording.log, options), file
    except InputError as error:
        st.error(literal(uploads.complaint(file, error, "How the labels are read")))
        return None
    finally:
        if uploads.current(LABELS):
            with st.expander("How the labels are read"):
                _options(LABELS)


def show_notices(notices: tuple[str, ...]) -> None:
    listed = [f"- {literal(notice)}" for notice in notices[:_MOST_NOTICES]]
    if len(notices) > _MOST_NOTICES:
        listed.append(f"- And {len(notices) - _MOST_NOTICES:,} more.")
    if listed:
        st.warning("\n".join(listed))


def _example(name: str) -> Upload:
    return Upload(name, (EXAMPLES / name).read_bytes())


def _understood(upload: Upload, log: Log) -> None:
    show_notices(log.notices)
    with st.expander(f"{_PANEL}: {literal(upload.name)}. {literal(log.understood)}"):
        whole = log.values if log.times is None else log.values.set_axis(log.times)
        preview = whole.iloc[:6, :50]
        st.dataframe(preview.set_axis(preview.index.astype(str)), placeholder="missing")
        first = "row" if log.times is None else "time"
        csv_button(whole.reset_index(names=first, allow_duplicates=True), "The log as read")
        _options(LOG)


def _options(slot: str) -> None:
    if uploads.current(slot):
        with st.container(horizontal=True):
            uploads.reading_options(slot, width=200)
