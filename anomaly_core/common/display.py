"""How results show themselves at a prompt and in a notebook."""

import html
from typing import TYPE_CHECKING

from anomaly_core.common.formatting import format_number

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS, _MOST_COLUMNS = 20, 20


class ResultDisplay:
    """A mixin that prints a result as one line, and adds a table in Jupyter.

    A dataclass that uses it needs `repr=False`.
    """

    def _summary(self) -> str:
        raise NotImplementedError

    def _summary_table(self) -> "pd.DataFrame":
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._summary()}>"

    def _repr_html_(self) -> str:
        table = self._summary_table()
        cells = table.to_html(
            index=table.index.name is not None,
            max_rows=_MOST_ROWS,
            max_cols=_MOST_COLUMNS,
            float_format=lambda value: format_number(value, 4),
        )
        line = f"<b>{type(self).__name__}</b>: {html.escape(self._summary())}"
        # These classes keep MathJax off a name with dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{line}</p>{cells}</div>'
