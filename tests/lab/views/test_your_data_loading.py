"""Choosing a log on Your data, correcting how it is read, and links to an upload."""

import json

import pytest

UPLOAD = "Upload a log"
ROWS = [f"2026-03-12 10:{minute:02},{20 + minute % 7},{50 + minute % 5},ok" for minute in range(60)]
LOG = "\n".join(["<b>Report</b>", "time,edge,core,note", *ROWS, "Total,1,2,"]).encode()


def marked(user):
    return next(
        e.proto.body for e in user.app.get("html") if 'class="marked-lines"' in e.proto.body
    )


def as_read(user):
    return list(user.app.dataframe[0].value)


def test_the_first_lines_are_marked_and_each_mark_can_be_corrected(visit):
    user = visit("Your data").upload(UPLOAD, "mine.csv", LOG)
    for mark in ("1 <small>left out", "2 <small>header", "63 <small>left out", "&lt;b&gt;Report"):
        assert mark in marked(user)
    assert user.find("multiselect", "Columns").value == ["edge", "core"]

    user.set("multiselect", "Columns", ["core"]).set("text_input", "Skip lines", "63")
    assert as_read(user) == ["core"]
    assert json.loads(user.address["read"]) == {"columns": "core", "skip_lines": "63"}
    assert ">Time<" not in marked(user.set("selectbox", "Time column", "none"))

    user.set("text_input", "Header line", "second")
    assert "Header line cannot be" in user.said("error") and "edge" in marked(user)


def test_a_link_asks_for_the_file_again_and_keeps_its_settings(visit):
    link = {"file": "mine.csv", "read": '{"columns":"core"}'}
    user = visit("Your data", **link)
    assert "mine.csv" in user.said("info") and "upload it again" in user.said("info")
    assert as_read(user.upload(UPLOAD, "mine.csv", LOG)) == ["core"]
    assert as_read(user.upload(UPLOAD, "other.csv", LOG)) == ["edge", "core"]
    assert user.address["file"] == "other.csv" and "read" not in user.address
    assert "file" not in user.press("Back to the examples").address


@pytest.mark.parametrize(
    "read", ['{"layout":"round"}', '{"colour":"red"}', '{"columns":"a\\nb"}', '{"count_by":"x"}']
)
def test_bad_reading_options_in_a_link_are_explained(visit, read):
    assert visit("Your data", read=read).said("warning", "error")


def test_a_lost_extreme_stands_apart_from_the_other_notices(visit):
    user = visit("Your data").upload(UPLOAD, "mine.csv", LOG.replace(b",26,", b",timeout,"))
    assert "change the verdict" in user.said("error")
