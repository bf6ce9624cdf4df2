"""How results show themselves at a prompt and in a notebook."""

import html
from collections.abc import Sequence
from typing import TYPE_CHECKING

from anomaly_core.common.estimates import Estimate

if TYPE_CHECKING:
    import pandas as pd

_MOST_NAMES, _LONGEST_NAME, _MOST_ROWS, _MOST_COLUMNS = 3, 24, 20, 20


class Summarised:
    """One line as its repr, and in Jupyter a table under it. A dataclass needs `repr=False`."""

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
            float_format=rounded,
        )
        line = f"<b>{type(self).__name__}</b>: {html.escape(self._summary())}"
        # These classes keep MathJax off a name with dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{line}</p>{cells}</div>'


def rounded(value: float) -> str:
    return f"{value:,.0f}" if 1_000 <= abs(value) < 1e12 else f"{value:.4g}"


def described(figure: Estimate) -> str:
    margin = f" ± {rounded(float(f'{figure.margin:.2g}'))}" if figure.standard_error else ""
    return f"{rounded(figure.value)}{margin} ({figure.method})"


def some_names(names: Sequence[str]) -> str:
    """The first few, and how many more there are."""
    shown = [
        n if len(n) <= _LONGEST_NAME else n[: _LONGEST_NAME - 1] + "…" for n in names[:_MOST_NAMES]
    ]
    more = len(names) - len(shown)
    return (", ".join(shown) or "none") + (f" and {more:,} more" if more else "")
