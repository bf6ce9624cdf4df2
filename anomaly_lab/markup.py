"""Escape users' text for Markdown, and convert the pages' Markdown to HTML."""

import html
import re

# Streamlit finds links, emoji and arrows in text even when it is escaped. An empty directive
# shows nothing, and cuts the text into pieces in which there is nothing to find.
_CUT = ":gray[]"


def literal(text: str) -> str:
    """Return Markdown that shows exactly `text`, on one line."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.split()))
    return re.sub(r"(?i)\\[:@<>~=-](?=\S)|ww(?=w)", rf"\g<0>{_CUT}", escaped)


def to_html(markdown: str) -> str:
    """Convert Markdown to HTML. Only bold text and the escapes from `literal` are supported."""
    parts, bold = [], False
    for token in re.findall(rf"{re.escape(_CUT)}|\\.|\*\*|.", markdown, re.DOTALL):
        if token == "**":
            bold = not bold
            parts.append("<b>" if bold else "</b>")
        elif token != _CUT:
            parts.append(html.escape(token[-1]))
    return "".join(parts)
