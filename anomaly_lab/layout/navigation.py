"""The pages, and links to them that keep the scenario and each page's view."""

from pathlib import PurePath
from urllib.parse import urlencode

import streamlit as st

from anomaly_lab.state import url, view
from anomaly_lab.state.session import session

PAGES = {
    "Overview": "app.py",
    "Live run": "pages/live_run.py",
    "Compare policies": "pages/compare_policies.py",
    "Single test": "pages/single_test.py",
    "What if": "pages/what_if.py",
    "Your data": "pages/your_data.py",
    "Paper results": "pages/paper_results.py",
    "Lessons": "pages/lessons.py",
}
_PATHS = {title: "" if file == "app.py" else PurePath(file).stem for title, file in PAGES.items()}


def page_link(title: str, label: str, **changes: str) -> None:
    """Draw a link to a page as the user left it. `changes` overrides parameters of its address."""
    if changes and title == view.current().page:  # a link to the open page would change nothing
        st.button(label, on_click=view.current().update, args=(changes,), type="tertiary")
    else:
        link = url.parameters(session(), title) | changes
        st.page_link(PAGES[title], label=label, query_params=link)


def switch_page(title: str, **changes: str) -> None:
    """Open a page as if the user had followed its `page_link`."""
    st.switch_page(PAGES[title], query_params=url.parameters(session(), title) | changes)


def whole_link() -> str | None:
    """Return the full URL of the open page, or None if the scenario is too large for a link."""
    state, title = session(), view.current().page
    if url.link_refusal(state):
        return None
    # Just after a page switch, `st.context.url` still holds the previous page's address.
    root, _, last = (reported := st.context.url or "").rpartition("/")
    root = root if last in _PATHS.values() else reported
    return f"{root}/{_PATHS[title]}?{urlencode(url.parameters(state, title))}"
