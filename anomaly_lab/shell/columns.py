"""How the core's table columns are headed and rounded on screen. CSV files keep their names."""

from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core.families import FAMILY_PARAMETERS

_MARGIN = "Half the width of the 95% interval."

# name → (heading, tooltip). Any other column is headed by its name.
_COLUMNS = {
    "name": ("Component", None),
    "prior": ("Prior π", "The chance that the component is abnormal."),
    "theta": ("True θ", None),
    "theta0": ("θ⁰", "The mean of one observation when normal."),
    "theta1": ("θ¹", "The mean of one observation when abnormal."),
    "ratio": ("θ¹/θ⁰", "Above 1 for a rise, below 1 for a drop."),
    "alpha": ("α", "The limit on the false-alarm rate."),
    "beta": ("β", "The limit on the miss rate."),
    **{name: (f"{p.label} {p.symbol}", p.about) for name, p in FAMILY_PARAMETERS.items()},
    "origin": ("Origin", "A stand-in imitates a test that was fitted to a log."),
    "lower": ("Lower", "The SPRT's lower boundary, if set by hand."),
    "upper": ("Upper", "The SPRT's upper boundary, if set by hand."),
    "normal_min": ("Normal from", "The true normal mean is uniform over this range, if given."),
    "normal_max": ("Normal to", None),
    "abnormal_min": ("Abnormal from", "The true abnormal mean is uniform over this range."),
    "abnormal_max": ("Abnormal to", None),
    "expected_samples": ("E[N]", "The expected number of observations."),
    "expected_samples_normal": ("E[N|H0]", "Expected observations of a normal component."),
    "expected_samples_abnormal": ("E[N|H1]", "Expected observations of an abnormal component."),
    "textbook_samples": ("Formula E[N]", "Wald's for the SPRT, else the paper's asymptote."),
    "textbook_samples_normal": ("Formula H0", "E[N|H0] by Wald's formula or the asymptote."),
    "textbook_samples_abnormal": ("Formula H1", "E[N|H1] by Wald's formula or the asymptote."),
    "samples_margin": ("E[N] ±", _MARGIN),
    "samples_normal_margin": ("E[N|H0] ±", _MARGIN),
    "samples_abnormal_margin": ("E[N|H1] ±", _MARGIN),
    "margin": ("±", _MARGIN),
    "p_abnormal": ("P(abnormal)", 'The chance of the verdict "abnormal".'),
    "index_wins": ("Index wins", "The share of runs in which the index order is cheaper."),
    "variance_over_mean": ("Variance/mean", "1 for Poisson counts."),
    "label_free": ("Label-free decisions", "Decisions that saw no labelled row."),
}
_SHARES = {"saving", "saving_margin", "index_wins", "ties", "false_alarm_rate"}


def heading(name: str) -> str:
    return _COLUMNS[name][0] if name in _COLUMNS else name.replace("_", " ").capitalize()


def is_share(name: str) -> bool:
    return name in _SHARES


def column_config(
    table: pd.DataFrame, headings: dict[str, str] | None = None, exact: bool = False
) -> dict[str, Any]:
    config: dict[str, Any] = {}
    for name, kind in table.dtypes.items():
        label = (headings or {}).get(name) or heading(name)
        about = _COLUMNS.get(name, ("", None))[1]
        if kind.kind == "i":
            config[name] = st.column_config.NumberColumn(label, help=about, format="%,d")
        elif kind.kind != "f":
            config[name] = st.column_config.Column(label, help=about)
        else:
            digits = "%.10g" if exact else "%.6g" if table[name].max() >= 1e4 else "%.4g"
            style = "percent" if is_share(name) else digits
            config[name] = st.column_config.NumberColumn(label, help=about, format=style)
    return config
