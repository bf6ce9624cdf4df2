"""Serves plotly.js, and lets a page start loading it before it has a chart to show.

This module imports neither NumPy nor the core, so a page can use it before `preload`.
"""

from importlib.resources import files

import plotly
from streamlit.components.v1 import declare_component

from anomaly_lab.components.assets import BrowserComponent

_COMPONENT = BrowserComponent("plotly_loader", isolate_styles=False)


def library_url() -> str:
    """Return the address of plotly.js, relative to the page."""
    # This component is never drawn. Declaring it makes Streamlit serve the folder, under a name
    # that changes with the version, so that browsers can cache the file.
    folder = declare_component(f"plotly-{plotly.__version__}", str(files(plotly) / "package_data"))
    return f"component/{folder.name}/plotly.min.js"


def start_loading() -> None:
    """Let the browser load plotly.js while the server is still importing and calculating."""
    _COMPONENT.show(key="plotly-loader", data=library_url())
