"""A Plotly chart that is updated in place.

`st.plotly_chart` throws a changed chart away and then draws it twice, which alone takes longer
than all the mathematics behind a slider move. So that one is only the fallback, for a browser that
cannot load the library from our address.
"""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import plotly
import streamlit as st
from plotly.io.json import to_json_plotly
from streamlit.components.v1 import declare_component

from anomaly_lab.charts.base import Figure
from anomaly_lab.components.assets import BrowserComponent

# From one x to another; a date axis gives text. A click on a mark whose `meta` is "clickable" is a
# drag of no length.
Dragged = Callable[[Any, Any], object]

_COMPONENT = BrowserComponent("plotter", isolate_styles=False)
_FAILED = "plotter failed"


def show(figure: Figure, key: str, label: str, file: str, on_drag: Dragged | None) -> None:
    """`label` is for a screen reader, and `file` names the downloaded image."""
    if st.session_state.get(_FAILED):
        _show_plainly(figure, key, label, file, on_drag)
        return
    # Both are declared on each run: the registries belong to the server, which tests start afresh.
    # The first only serves plotly.js, under a name that lets browsers keep it.
    library = declare_component(f"plotly-{plotly.__version__}", str(files(plotly) / "package_data"))
    data = {
        "library": f"component/{library.name}/plotly.min.js",
        "figure": to_json_plotly(figure._asdict()),
        "label": label,
        "file": file,
    }

    def dragged() -> None:
        if on_drag and (ends := st.session_state[key].get("drag")):
            on_drag(*ends)

    def failed() -> None:
        st.session_state[_FAILED] = True

    height = figure.layout["height"]  # known before it is drawn, so the page does not jump
    _COMPONENT.show(
        key=key, data=data, height=height, on_drag_change=dragged, on_failed_change=failed
    )


def _show_plainly(figure: Figure, key: str, label: str, file: str, on_drag: Dragged | None) -> None:
    key = f"plain {key}"

    def dragged() -> None:
        chosen = st.session_state[key].selection
        hits = [
            p for p in chosen.points if figure.data[p["curve_number"]].get("meta") == "clickable"
        ]
        if on_drag and chosen.box:
            on_drag(*sorted(chosen.box[0]["x"]))
        elif on_drag and hits:
            on_drag(hits[0]["x"], hits[0]["x"])

    # Naming the buttons leaves out the one that uploads the chart.
    buttons = ["toImage", "zoom2d", *["select2d"] * bool(on_drag), "resetScale2d"]
    st.plotly_chart(
        figure._asdict(),
        key=key,
        alt=label,
        on_select=dragged if on_drag else "ignore",
        selection_mode=("box", "points"),
        config={
            "displaylogo": False,
            "modeBarButtons": [buttons],
            "toImageButtonOptions": {"filename": file, "scale": 2},
        },
    )
