import pandas as pd
import pytest

from anomaly_core.common.errors import InputError
from anomaly_core.reading import read_labels, read_log


@pytest.fixture
def log(exports):
    return read_log(exports / "long_form.csv")


@pytest.fixture
def marks(clean):
    marks = clean * 0
    marks.iloc[40:, 1] = 1
    return marks


FORMS = {
    "digits": lambda marks: marks.to_csv(),
    "true and false": lambda marks: marks.astype(bool).to_csv(),
    "yes and no": lambda marks: marks.map(["no", "yes"].__getitem__).to_csv(),
    "blank for normal": lambda marks: marks.where(marks == 1).to_csv(),
    "no times": lambda marks: marks.to_csv(index=False),
    "reversed": lambda marks: marks.iloc[::-1, ::-1].to_csv(),
    "other case": lambda marks: marks.rename(columns=str.upper).assign(spare=1).to_csv(),
    "long": lambda marks: marks.stack().rename("label").to_csv(),
    "in UTC": lambda marks: marks.shift(-2, "h").tz_localize("UTC").to_csv(),
    "in UTC, unmarked": lambda marks: marks.shift(-2, "h").to_csv(),
    "starting earlier": lambda marks: pd.concat([marks[:1].shift(-5, "min"), marks]).to_csv(),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_labels(form, marks, log):
    labels = read_labels(FORMS[form](marks).encode(), log)
    pd.testing.assert_frame_equal(labels, marks.astype(bool).set_axis(log.values.index))


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda marks: marks[1:].to_csv(index=False), "59 rows and the log has 60"),
        (lambda marks: marks[:50].to_csv(), "10 times of the log, starting with 2026-03-13 02:10"),
        (lambda marks: marks.drop(columns="core").to_csv(), 'no labels for "core"'),
        (lambda marks: (marks * 2).to_csv(), r'"2" \(line 42, column "edge-2"\) is not a label'),
    ],
)
def test_mismatches_are_explained(write, cause, marks, log):
    with pytest.raises(InputError, match=cause):
        read_labels(write(marks).encode(), log)


@pytest.mark.parametrize("name", ["slammer", "tweets", "purchases"])
def test_real_logs_and_their_labels(name, real_data):
    log_path, labels_path = real_data / f"{name}.csv", real_data / f"{name}_labels.csv"
    log = read_log(log_path)
    values, marks = (pd.read_csv(path, index_col=0) for path in (log_path, labels_path))
    assert log.values.equals(values.astype(float).set_axis(log.values.index))
    assert list(log.times) == list(pd.to_datetime(values.index))
    assert read_labels(labels_path, log).equals((marks == 1).set_axis(log.values.index))
