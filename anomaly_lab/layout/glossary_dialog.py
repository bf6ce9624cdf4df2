"""The glossary as a reference that opens over any page."""

import streamlit as st

from anomaly_lab.glossary import TOPICS, Term


def button() -> None:
    if st.button("Glossary", icon=":material/menu_book:", type="tertiary"):
        _reference()


@st.dialog("Glossary", width="large")
def _reference() -> None:
    sought = st.text_input("Find a word or a symbol", placeholder="LLR, regret, alpha …")
    sought = sought.strip().casefold()
    found = {
        topic: [term for name, term in terms.items() if sought in _searchable(name, term)]
        for topic, terms in TOPICS.items()
    }
    for topic, terms in found.items():
        if terms:
            st.header(topic, anchor=False, divider="gray")
            st.markdown("\n\n".join(map(_entry, terms)))
    if not any(found.values()):
        st.info("No entry has that in it. Clear the box to see them all.")


def _searchable(name: str, term: Term) -> str:
    """With its name, by which "alpha" finds α on a keyboard that has no Greek."""
    return " ".join([name, *term]).casefold()


def _entry(term: Term) -> str:
    return f"**{term.words}**{f' ({term.symbol})' if term.symbol else ''}. {term.meaning}"
