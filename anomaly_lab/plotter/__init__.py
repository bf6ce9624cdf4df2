"""A Plotly chart that is updated in place.

`st.plotly_chart` throws a changed chart away and then draws it twice, which alone takes longer
than all the mathematics behind a slider move.
"""

from collections.abc import Callable
from functools import cache
from importlib.resources import files

import plotly
import streamlit as st
from plotly.io.json import to_json_plotly
from streamlit.components.v1 import declare_component

from anomaly_lab.charts.base import Figure

Dragged = Callable[[float, float], object]  # from one x to another


def show(figure: Figure, key: str, label: str, file: str, on_drag: Dragged | None) -> None:
    """`label` is for a screen reader, and `file` names the downloaded image."""
    # Both are declared on each run: the registries belong to the server, which tests start afresh.
    # The first only serves plotly.js, under a name that lets browsers keep it.
    library = declare_component(f"plotly-{plotly.__version__}", str(files(plotly) / "package_data"))
    component = st.components.v2.component("plotter", js=_script(), isolate_styles=False)
    data = {
        "library": f"component/{library.name}/plotly.min.js",
        "figure": to_json_plotly(figure._asdict()),
        "label": label,
        "file": file,
    }

    def dragged() -> None:
        if on_drag and (ends := st.session_state[key].get("drag")):
            on_drag(*ends)

    height = figure.layout["height"]  # known before it is drawn, so the page does not jump
    component(key=key, data=data, height=height, on_drag_change=dragged)


@cache
def _script() -> str:
    return (files(__name__) / "plotter.js").read_text(encoding="utf-8")
