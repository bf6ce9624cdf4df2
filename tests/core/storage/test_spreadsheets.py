import csv
import io
import re
from dataclasses import replace
from itertools import product

import pandas as pd
import pytest

from anomaly_core import Scenario, load_scenario, preset, read_log
from anomaly_core.reading.values.cell_kinds import escape_formula, unescape_formula
from anomaly_core.storage import component_table, to_csv

NAMES = ["a;=1+1;", "b\t=1+1\tc", 'c;"=1+1";d', "d; @SUM(A1)", "e\n-1+1", "=1+1", "f;'+1", "g;h;i"]


def short_texts():
    return ["".join(text) for size in range(5) for text in product("a=-;,\t\n\"' ", repeat=size)]


@pytest.mark.parametrize("separator", ",;\t")
def test_no_cell_is_a_formula_wherever_the_file_is_split(separator):
    texts = [*NAMES, *short_texts()]
    file = to_csv(pd.DataFrame({"=x": texts, "rank": 1, "y;=1": texts})).decode("utf-8-sig")
    # Like Excel, the csv module takes a quotation mark for one only at the start of a cell.
    cells = [cell for row in csv.reader(io.StringIO(file), delimiter=separator) for cell in row]
    if separator != ",":  # and an import may be told to ignore them altogether
        cells += re.split(f"[{separator}\n]", file)
    assert [cell for cell in cells if re.match(r" *[=+\-@]", cell)] == []


def test_the_guard_comes_off_exactly():
    assert [text for text in short_texts() if unescape_formula(escape_formula(text)) != text] == []


@pytest.mark.parametrize("names", [NAMES, *([name] for name in NAMES)])
def test_our_own_downloads_read_back_to_the_same_names(names):
    part = preset("figure-1").components[0]
    scenario = Scenario(components=[replace(part, name=name) for name in names])
    assert load_scenario(to_csv(component_table(scenario).dropna(axis=1))) == scenario
    log = pd.DataFrame({name: [3, 5, 4, 8] for name in [*names, "plain"]})
    assert list(read_log(to_csv(log)).values) == [*names, "plain"]
