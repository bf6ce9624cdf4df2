"""A Plotly chart that is updated in place.

`st.plotly_chart` discards a changed chart and draws it twice, which takes longer than all the
mathematics behind a slider move. It is used only if the browser cannot load our plotly.js.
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

# Receives the x values at both ends of a drag; a date axis gives them as text. A click on a mark
# whose `meta` is "clickable" counts as a drag of no length.
Dragged = Callable[[Any, Any], object]

_COMPONENT = BrowserComponent("plotter", isolate_styles=False)
_FAILED = "plotter failed"


def show(figure: Figure, key: str, label: str, file: str, on_drag: Dragged | None) -> None:
    """Draw a figure, with buttons that save it as PNG or SVG.

    Parameters
    ----------
    figure
        The figure. Its layout must have a height.
    key
        Identifies the chart from one run of the page to the next.
    label
        Describes the chart to a screen reader.
    file
        The name of a saved image, without its extension.
    on_drag
        Called when the user selects a range of x.
    """
    if st.session_state.get(_FAILED):
        _show_fallback(figure, key, label, file, on_drag)
        return
    data = {
        "library": _library_url(),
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


def _library_url() -> str:
    """Return the address of plotly.js, relative to the page."""
    # This component is never drawn. Declaring it makes Streamlit serve the folder, under a name
    # that changes with the version, so that browsers can cache the file.
    folder = declare_component(f"plotly-{plotly.__version__}", str(files(plotly) / "package_data"))
    return f"component/{folder.name}/plotly.min.js"


def _show_fallback(
    figure: Figure, key: str, label: str, file: str, on_drag: Dragged | None
) -> None:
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
    buttons = ["toImage", "zoom2d", *(["select2d"] if on_drag else []), "resetScale2d"]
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
