from concurrent.futures import ThreadPoolExecutor

import pytest

from anomaly_core import InputError
from anomaly_lab.classroom import address, limits
from anomaly_lab.classroom.poll import Question, Solution
from anomaly_lab.classroom.registry import Registry

QUESTION = Question("sum", "Sums", "A story.", "1 + 1?", {"one": "One", "two": "Two"})
SITE = "http://lab.example"


@pytest.fixture
def room():
    room = Registry().start("lecturer", SITE)
    room.ask("lecturer", QUESTION)
    return room


def test_each_browser_has_one_answer_which_it_can_change_until_the_reveal(room):
    def vote(key):
        room.join(key)
        room.answer(key, 1, ("one",))
        room.join(key)  # as after a reload
        room.answer(key, 1, ("two",) if int(key) % 4 else ("one",))

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(vote, map(str, range(100))))
    room.reveal("lecturer", QUESTION, Solution(("two",), "It is two."))
    with pytest.raises(InputError, match="too late"):
        room.answer("0", 1, ("two",))
    rows = room.table()[["choice", "count", "right"]].to_numpy().tolist()
    assert (room.size, rows) == (100, [["One", 25, False], ["Two", 75, True]])


def test_only_the_lecturer_leads_and_only_a_listed_choice_is_an_answer(room):
    room.join("student")
    for attempt in (
        lambda: room.ask("student", QUESTION),
        lambda: room.reveal("student", QUESTION, Solution(("one",), "")),
        lambda: room.show_lesson("student", "recap"),
        lambda: Registry().end(room, "student"),
    ):
        with pytest.raises(InputError, match="Only the browser that started"):
            attempt()
    with pytest.raises(InputError, match="not a possible answer"):
        room.answer("student", 1, ("my own words",))
    with pytest.raises(InputError, match="who has joined"):
        room.answer("stranger", 1, ("one",))


def test_the_limits_on_size_number_and_lifetime(room):
    for seat in range(limits.MAX_STUDENTS):
        room.join(str(seat))
    with pytest.raises(InputError, match="full"):
        room.join("one more")
    now = [0.0]
    classes = Registry(lambda: now[0])
    codes = {classes.start(str(k), SITE).code for k in range(limits.MAX_CLASSES)}
    assert len(codes) == limits.MAX_CLASSES
    with pytest.raises(InputError, match="which is its limit"):
        classes.start("one more", SITE)
    code = classes.start("0", SITE).code  # the class that this browser already leads
    assert classes.find(f" {code[:5]}-{code[5:]}".lower()).code == code
    now[0] = 3600 * limits.LIFETIME_HOURS
    assert classes.find(code) is None
    assert classes.start("one more", SITE).code not in codes


@pytest.mark.parametrize(
    ("listening", "requested", "site", "words"),
    [
        ("127.0.0.1", "http://127.0.0.1:8501/lessons", "http://127.0.0.1:8501", "--host 0.0.0.0"),
        ("0.0.0.0", "http://localhost:8501/lessons", "http://localhost:8501", "Change the address"),
        ("127.0.0.1", "https://lab.example/lab/lessons", "https://lab.example/lab", "None"),
    ],
)
def test_the_lecturer_is_told_if_phones_cannot_join(listening, requested, site, words):
    assert words in str(address.unreachable_notice(listening, requested, site))


def test_a_typed_address_keeps_its_sub_path_and_must_be_a_web_address():
    site = address.site_from(" https://lab.example/lab/lessons?class=OLD ")
    assert address.join_address(site, "NEW") == "https://lab.example/lab/lessons?class=NEW"
    for text in ("javascript:alert(1)", "http://a b", "http://a:99999", ""):
        with pytest.raises(InputError, match="not a web address"):
            address.site_from(text)
