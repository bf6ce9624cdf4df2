"""The one loader of the dashboard's browser assets: style sheets, markup and ES modules.

Assets are sent inside the page and never fetched by address. So they need no build step, work
behind a proxy under any path, and can be copied into a report that opens offline.
"""

import json
import posixpath
import re
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import Any

import streamlit as st

_PACKAGE = files("anomaly_lab")
_RELATIVE_IMPORT = re.compile(r'\bfrom "(\.\.?/[^"]+)"')


@cache
def read_asset(path: str) -> str:
    """Return the text of a file, given its path inside `anomaly_lab`."""
    return _PACKAGE.joinpath(path).read_text(encoding="utf-8")


def style_tag(*paths: str) -> str:
    """Return a `<style>` element that holds these style sheets, for `st.html` or a report."""
    return f"<style>{''.join(map(read_asset, paths))}</style>"


@dataclass(frozen=True)
class BrowserComponent:
    """A Streamlit component whose files are in `components/NAME/`.

    `NAME.js` is an ES module whose default export mounts the component. It may import other
    modules by relative path, in double quotes and without cycles. `NAME.html` and `NAME.css` are
    optional. With `isolate_styles`, the component lives in a shadow root.
    """

    name: str
    isolate_styles: bool = True

    def show(self, **options: Any) -> Any:
        """Draw the component and return its state. Streamlit receives the options, such as
        `key`, `data`, `height` and the `on_..._change` callbacks.
        """
        # Declared on each run, since the registry belongs to the server and tests start new ones.
        component = st.components.v2.component(
            self.name,
            html=_optional_asset(self._path("html")),
            css=_optional_asset(self._path("css")),
            js=_script(self._path("js")),
            isolate_styles=self.isolate_styles,
        )
        return component(**options)

    def standalone(self, data: Any) -> str:
        """Return HTML that shows the component with this data in a page that has no server."""
        markup = style_tag(self._path("css")) + read_asset(self._path("html"))
        content = _json_for_script(data)
        host = f"{self.name}-{sha256(content.encode()).hexdigest()[:8]}"
        return (
            f'<div id="{host}"></div><script type="module">{_script(self._path("js"))}\n'
            f'const parentElement = document.getElementById("{host}")'
            '.attachShadow({ mode: "open" });\n'
            f"parentElement.innerHTML = {_json_for_script(markup)};\n"
            f"mount({{ parentElement, data: {content} }});</script>"
        )

    def _path(self, extension: str) -> str:
        return f"components/{self.name}/{self.name}.{extension}"


def linked_modules(entry: str) -> dict[str, str]:
    """Return the source of an ES module and of all that it imports, each after its imports.

    The keys are paths inside `anomaly_lab`, and each relative import is rewritten to such a key.
    """
    modules: dict[str, str] = {}

    def add(path: str, importers: tuple[str, ...]) -> None:
        def resolve(match: re.Match[str]) -> str:
            imported = posixpath.normpath(posixpath.join(posixpath.dirname(path), match[1]))
            add(imported, (*importers, path))
            return f'from "{imported}"'

        if path in importers:
            raise ImportError(f"Modules import each other: {' → '.join([*importers, path])}.")
        if path not in modules:
            modules[path] = _RELATIVE_IMPORT.sub(resolve, read_asset(path))

    add(entry, ())
    return modules


@cache
def _script(entry: str) -> str:
    """Build one script that carries a module and its imports, and exports its `mount`."""
    return (
        f"{read_asset('components/import_modules.js')}\n"
        f"const mount = importMount({_json_for_script(linked_modules(entry))});\n"
        "export default mount;"
    )


@cache
def _optional_asset(path: str) -> str | None:
    return read_asset(path) if _PACKAGE.joinpath(path).is_file() else None


def _json_for_script(value: Any) -> str:
    """Write JSON in which no text can close the `<script>` element around it."""
    return json.dumps(value).replace("<", "\\u003c")
