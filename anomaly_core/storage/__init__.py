"""What users keep: scenario files, links, and tables as CSV."""

from anomaly_core.storage.files import (
    component_table,
    components_from,
    from_dict,
    is_json,
    load_scenario,
    save_scenario,
    to_dict,
    to_json,
)
from anomaly_core.storage.links import from_token, to_token
from anomaly_core.storage.saved import SavedScenario, merge_saved, saved_from_json, saved_to_json
from anomaly_core.storage.spreadsheets import to_csv

__all__ = [
    "SavedScenario",
    "component_table",
    "components_from",
    "from_dict",
    "from_token",
    "is_json",
    "load_scenario",
    "merge_saved",
    "save_scenario",
    "saved_from_json",
    "saved_to_json",
    "to_csv",
    "to_dict",
    "to_json",
    "to_token",
]
