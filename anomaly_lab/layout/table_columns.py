"""Headings, tooltips and number formats for table columns. CSV files keep the core's names."""

from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_lab import glossary

_MARGIN = glossary.tip("margin")
_LOW, _HIGH = (f"The {end} end of the 95% interval." for end in ("lower", "upper"))
_ERRORS = "false_alarm", "miss"
_BY_FORMULA = "From Wald's formula for the SPRT, and the paper's asymptotic formula for the others."
_TERMS = "prior", "theta", "theta0", "theta1", "alpha", "beta", "expected_samples"
_TERMS_WITHOUT_SYMBOL = (
    *("expected_samples_normal", "expected_samples_abnormal"),
    *("index", "policy", "expected_cost", "saving", "regret", "method", "belief", "llr"),
    *("false_alarm_cost", "miss_cost", "max_samples", "total_cost", "error_probability"),
)

# name → (heading, tooltip). Any other column is headed by its name.
_COLUMNS: dict[str, tuple[str, str | None]] = {
    **{name: (glossary.label(name), glossary.tip(name)) for name in _TERMS},
    **{name: (glossary.TERMS[name].words, glossary.tip(name)) for name in _TERMS_WITHOUT_SYMBOL},
    **{name: (f"{p.label}, {p.symbol}", p.about) for name, p in FAMILY_PARAMETERS.items()},
    "name": ("Component", None),
    "ratio": ("Change, θ¹/θ⁰", "Above 1 for a rise, below 1 for a drop."),
    "origin": ("Origin", glossary.tip("stand_in")),
    "lower": ("Lower boundary", "The SPRT's lower boundary, if set by hand."),
    "upper": ("Upper boundary", "The SPRT's upper boundary, if set by hand."),
    "normal_min": ("Normal from", "The true normal mean is uniform over this range, if given."),
    "normal_max": ("Normal to", None),
    "abnormal_min": ("Abnormal from", "The true abnormal mean is uniform over this range."),
    "abnormal_max": ("Abnormal to", None),
    "index_samples": (glossary.label("expected_samples"), "The length that the index divides by."),
    "textbook_samples": ("Length by formula", _BY_FORMULA),
    "textbook_samples_normal": ("By formula, if normal", _BY_FORMULA),
    "textbook_samples_abnormal": ("By formula, if abnormal", _BY_FORMULA),
    "fixed_samples": ("Fixed sample", glossary.tip("fixed_sample")),
    "samples_margin": ("Length ±", _MARGIN),
    "samples_normal_margin": ("If normal ±", _MARGIN),
    "samples_abnormal_margin": ("If abnormal ±", _MARGIN),
    "margin": (glossary.label("margin"), _MARGIN),
    "false_alarm": ("False-alarm rate", glossary.tip("false_alarm")),
    "miss": ("Miss rate", glossary.tip("miss")),
    "p_abnormal": ('Chance of "abnormal"', 'How often the verdict is "abnormal".'),
    "p_abnormal_low": ("Chance, at least", _LOW),
    "p_abnormal_high": ("Chance, at most", _HIGH),
    "textbook_p_abnormal": ("Chance by formula", "Wald's formula for an abnormal verdict."),
    "fixed_p_abnormal": ("Chance, fixed sample", 'How often the fixed sample says "abnormal".'),
    **{f"{error}_low": (f"{glossary.label(error)}, at least", _LOW) for error in _ERRORS},
    **{f"{error}_high": (f"{glossary.label(error)}, at most", _HIGH) for error in _ERRORS},
    "index_wins": ("Index wins", "The share of runs in which the index order is cheaper."),
    "variance_over_mean": ("Variance/mean", "This ratio is 1 for Poisson counts."),
    "label_free": ("Label-free decisions", "Tests that read no row labelled as abnormal."),
}
_SHARES = {"saving", "saving_margin", "index_wins", "ties", "false_alarm_rate", "error_probability"}


def heading(name: str) -> str:
    """Return the heading for the column with this name."""
    return _COLUMNS[name][0] if name in _COLUMNS else name.replace("_", " ").capitalize()


def is_share(name: str) -> bool:
    """Return whether the column is shown as a percentage."""
    return name in _SHARES


def column_config(table: pd.DataFrame, headings: dict[str, str] | None = None) -> dict[str, Any]:
    """Return Streamlit's `column_config` for a table. `headings` overrides the usual headings."""
    config: dict[str, Any] = {}
    for name, kind in table.dtypes.items():
        label = (headings or {}).get(name) or heading(name)
        about = _COLUMNS.get(name, ("", None))[1]
        if kind.kind == "i":
            config[name] = st.column_config.NumberColumn(label, help=about, format="%,d")
        elif kind.kind != "f":
            config[name] = st.column_config.Column(label, help=about)
        else:
            digits = "%.6g" if table[name].max() >= 1e4 else "%.4g"
            style = "percent" if is_share(name) else digits
            config[name] = st.column_config.NumberColumn(label, help=about, format=style)
    return config
