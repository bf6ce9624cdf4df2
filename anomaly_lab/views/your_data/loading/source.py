"""Choosing a log, and showing what was understood of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
import streamlit as st

from anomaly_core import InputError, ReadOptions, read_labels
from anomaly_core.reading import WARNING, Log, Preview, preview_log
from anomaly_lab.compute.dispatch import read_upload
from anomaly_lab.layout import uploads
from anomaly_lab.layout.controls import lazy, page_control
from anomaly_lab.layout.uploads import Upload
from anomaly_lab.layout.widgets import csv_button
from anomaly_lab.markup import literal
from anomaly_lab.paths import EXAMPLES
from anomaly_lab.state import view
from anomaly_lab.state.view import Linked
from anomaly_lab.views.your_data.loading import file_preview
from anomaly_lab.views.your_data.loading.read_options import ReadOptionControls

LOG, LABELS = "log file", "labels file"
_PANEL, _LABELS_PANEL = "How it was read", "How the labels are read"
_EXAMPLES = {
    "incident": "Synthetic: an incident in a shop",
    "bursty": "Synthetic: bursty traffic",
    "steady": "Synthetic: steady counts",
}
_TEMPLATES = {
    "Wide log": "synthetic-bursty.csv",
    "Its labels": "synthetic-labels.csv",
    "Long log": "synthetic-long.csv",
    "Component table": "components.csv",
}
_LABEL_OPTIONS = [
    name for name in uploads.OPTIONS if not name.startswith(("count", "totals", "not_totals"))
]
_MOST_NOTICES = 30


@dataclass(frozen=True)
class LoadedLog:
    """A log with the file that it was read from."""

    file: Upload
    log: Log
    own_labels: Upload | None  # an example's


def choose() -> LoadedLog | None:
    """Draw the uploader and the examples, and return the chosen log if it can be read."""
    wanted, options = Linked("file", ""), _linked_options("read")
    upload, labels = _named_upload(LOG, wanted, options), None
    left, right = st.columns([3, 2], gap="medium")
    with left:
        about = (
            "CSV, text, xlsx, JSON or Parquet, also inside zip or gzip. A log "
            "has a column for each "
            "component, or a column of names and one of values, or a line per event. Several files "
            "are joined on time."
        )
        then = partial(_received, wanted)
        uploads.uploader("Upload a log", LOG, then, help=about, accept_multiple_files=True)
    with right, st.container(horizontal=True, vertical_alignment="bottom"):
        if upload:
            using = f"Using **{literal(upload.name)}**. A link carries its settings, not the file."
            st.caption(using, width=500)
        if wanted.value:
            st.button("Back to the examples", on_click=_leave_upload)
        else:
            name = page_control(
                st.selectbox,
                "Or try an example",
                name="example",
                options=list(_EXAMPLES),
                format_func=_EXAMPLES.get,
                on_change=_forget_settings,
            )
            upload = replace(_example(name), options=options.value)
            labels = _example("incident-labels" if name == "incident" else "labels")
        with st.popover("Templates"):
            for label, file in _TEMPLATES.items():
                st.download_button(
                    label, (EXAMPLES / file).read_bytes, file, "text/csv", on_click="ignore"
                )
    if upload is None:
        _ask_again(wanted.value)
        return None
    log = _read(upload, options)
    return LoadedLog(upload, log, labels) if log else None


def labels_for(recording: LoadedLog) -> tuple[pd.DataFrame, Upload] | None:
    """Draw the uploader for labels, and return the labels with the file that they came from."""
    wanted, options = Linked("labels", ""), _linked_options("read-labels")

    def received() -> None:
        name = getattr(uploads.current(LABELS), "name", "")
        if name != wanted.value:
            options.set({})
        wanted.set(name)

    about = "Shaped like the log, with 1 where an anomaly is known. With them, verdicts are scored."
    uploads.uploader("Upload labels", LABELS, then=received, help=about)
    upload = _named_upload(LABELS, wanted, options)
    if wanted.value and not upload:
        _ask_again(wanted.value)
    if not wanted.value and (inner := recording.log.labels) is not None:
        use = page_control(
            st.toggle, "Use the log's own label column", name="own-labels", value=True
        )
        return (inner, recording.file) if use else None
    if (file := upload if wanted.value else recording.own_labels) is None:
        return None
    try:
        given = ReadOptions(**file.options)
        return read_upload("labels", read_labels, file.data, recording.log, given), file
    except InputError as error:
        st.error(literal(uploads.error_message(file, error, _LABELS_PANEL)))
        return None
    finally:
        if upload:
            with lazy(_LABELS_PANEL, name="how-labels"), st.container(horizontal=True):
                change = _changer(options)
                uploads.option_controls(LABELS, _LABEL_OPTIONS, options.value, change, width=160)


def show_notices(notices: tuple[str, ...]) -> None:
    """Show the reader's warnings prominently, and its other notices as a list."""
    for warning in (notice for notice in notices if notice.startswith(WARNING)):
        st.error(literal(warning), icon=":material/warning:")
    rest = [notice for notice in notices if not notice.startswith(WARNING)]
    listed = [f"- {literal(notice)}" for notice in rest[:_MOST_NOTICES]]
    if len(rest) > _MOST_NOTICES:
        listed.append(f"- And {len(rest) - _MOST_NOTICES:,} more.")
    if listed:
        st.warning("\n".join(listed))


def _linked_options(name: str) -> Linked:
    def is_valid(options: dict[str, object]) -> bool:
        return all(
            isinstance(value, str) and value in uploads.OPTIONS[option].get("choices", [value])
            for option, value in options.items()
        )

    return Linked(name, {}, valid=is_valid)


def _changer(options: Linked) -> Callable[..., None]:
    return lambda **changes: options.set(uploads.changed(options.value, changes))


def _named_upload(slot: str, wanted: Linked, options: Linked) -> Upload | None:
    """Return the session's upload, if it is the one that the address names."""
    upload = uploads.current(slot)
    return (
        replace(upload, options=options.value) if upload and upload.name == wanted.value else None
    )


def _ask_again(name: str) -> None:
    st.info(
        f"This view was made with **{literal(name)}**. A link cannot carry a file: upload it "
        "again, and its settings come back."
    )


def _received(wanted: Linked) -> None:
    name = getattr(uploads.current(LOG), "name", "")
    if name != wanted.value:
        _forget_settings()
    wanted.set(name)


def _leave_upload() -> None:
    _forget_settings()
    uploads.empty_uploader(LOG)


def _forget_settings() -> None:
    """Reset the page's controls, since what was set for one log means nothing for another."""
    view.current().forget(but=["tab", "example"])
    uploads.empty_uploader(LABELS)


def _example(part: str) -> Upload:
    name = f"synthetic-{part}.csv"
    return Upload(name, (EXAMPLES / name).read_bytes())


def _read(upload: Upload, options: Linked) -> Log | None:
    try:
        seen = _preview(upload)
    except InputError as error:  # the worker that read it has died
        st.error(literal(f"{upload.name}: {error}"))
        return None
    change = _changer(options)
    counting = ReadOptionControls(seen, upload.options, change)
    is_offer = bool(seen.step) and "count_every" not in upload.options
    if seen.error and is_offer and seen.error.option == "count_every":
        st.info(literal(f"{upload.name}: {seen.error}"))
    elif seen.error:
        st.error(literal(uploads.error_message(upload, seen.error, _PANEL)))
    if counting.is_about_events:
        counting.draw_counting()
    if seen.log:
        show_notices(seen.log.notices)

    def correct(**changes: str | None) -> None:
        change(**changes)
        Linked("how", False).set(
            True
        )  # it opened for a refusal, and must stay open once that is fixed

    summary = f". {literal(seen.log.understood)}" if seen.log else ""
    label = f"{_PANEL}: {literal(upload.name)}{summary}"
    with lazy(label, name="how", expanded=seen.log is None):
        file_preview.draw(seen)
        ReadOptionControls(seen, upload.options, correct).draw()
        if seen.log:
            _as_read(seen.log)
    return seen.log


def _preview(upload: Upload) -> Preview:
    """Preview the file. If an option is invalid, show the file as it reads without options."""
    try:
        options, refusal = ReadOptions(**upload.options), None
    except InputError as error:
        options, refusal = ReadOptions(), error
    seen = read_upload("log", preview_log, upload.data, options)
    return replace(seen, log=None, error=refusal) if refusal else seen


def _as_read(log: Log) -> None:
    whole = log.values if log.times is None else log.values.set_axis(log.times)
    first = whole.iloc[:6, :50]
    st.caption("The log as read")
    st.dataframe(first.set_axis(first.index.astype(str)), placeholder="missing")
    steps = "row" if log.times is None else "time"
    csv_button(whole.reset_index(names=steps, allow_duplicates=True), "The log as read")
