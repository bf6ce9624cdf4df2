"""The glossary, in a dialog that opens over any page."""

import streamlit as st

from anomaly_lab.glossary import TOPICS, Term


def button() -> None:
    """Draw the button that opens the glossary."""
    if st.button("Glossary", icon=":material/menu_book:", type="tertiary"):
        _dialog()


@st.dialog("Glossary", width="large")
def _dialog() -> None:
    query = st.text_input("Find a word or a symbol", placeholder="LLR, regret, alpha …")
    query = query.strip().casefold()
    found = {
        topic: [term for name, term in terms.items() if query in _searchable(name, term)]
        for topic, terms in TOPICS.items()
    }
    for topic, terms in found.items():
        if terms:
            st.header(topic, anchor=False, divider="gray")
            st.markdown("\n\n".join(map(_entry, terms)))
    if not any(found.values()):
        st.info("No entry contains that text. Clear the field to see all entries.")


def _searchable(name: str, term: Term) -> str:
    """Include the entry's key, so that a search for "alpha" finds α."""
    return " ".join([name, *term]).casefold()


def _entry(term: Term) -> str:
    return f"**{term.words}**{f' ({term.symbol})' if term.symbol else ''}. {term.meaning}"
