"""A run animated in the browser, with no trip to the server between frames."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

_HERE = Path(__file__).parent
_SCRIPTS = ("pen", "scene", "system", "tiles", "closeup", "many", "history", "words", "controls")


def show(data: dict[str, Any]) -> None:
    """`data` comes from `script.playback`."""
    # Declared on each run: the registry belongs to the server, which tests start afresh.
    component = st.components.v2.component("run_player", **_sources())
    component(data=data, key="player")


def standalone(data: dict[str, Any]) -> str:
    """The same player for a plain HTML page. It opens on the last step, as a record should."""
    still = data | {"autoplay": False, "presenting": False}
    sources, content = _sources(), json.dumps(still).replace("<", "\\u003c")
    return (
        f'<div id="player"><style>{sources["css"]}</style>{sources["html"]}</div>'
        f'<script type="module">{sources["js"]}\n'
        f'mount({{parentElement: document.getElementById("player"), data: {content}}});</script>'
    )


@cache
def _sources() -> dict[str, Any]:
    def read(*names: str) -> str:
        return "\n".join((_HERE / name).read_text(encoding="utf-8") for name in names)

    scripts = read(*(f"{name}.js" for name in _SCRIPTS))
    return {"html": read("player.html"), "css": read("player.css"), "js": scripts}
