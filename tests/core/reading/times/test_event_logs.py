"""Event logs, counted in steps."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

from anomaly_core.common import InputError, LimitError
from anomaly_core.reading import ReadOptions, preview_log, read_labels, read_log

RNG = np.random.default_rng(0)
TIMES = pd.Timestamp("2026-12-31 23:50") + pd.to_timedelta(np.sort(RNG.random(150)) * 1200, "s")
HOSTS = RNG.choice(["edge", "core", "mail"], 150, p=[0.6, 0.35, 0.05])
COUNTS = pd.crosstab(TIMES.floor("min"), HOSTS).to_dict("list")
MESSAGES = ["login failed", "disk sda is 91% full, again", 'said "no', "ok"]

FORMS = {
    "csv": ("time,level,host", "{t:%F %T},{level},{host}"),
    "with sizes": ("time,host,status,bytes", "{t:%FT%T.%f}Z,{host},{status},{size}"),
    "unquoted": ("time,host,message", "{t:%F %T},{host},sent {size}, {status}, and more"),
    "unnamed": ("at\twho", "{s:.3f}\t{host}"),
    "packets": ("No.,Time,Source,Protocol,Length", "{i},{since:.6f},{host},TCP,{size}"),
    "marked": ("#fields\tts\tuid\tpeer\tport", "{s:.6f}\tC{i}x\t{host}\t{status}"),
    "syslog": ("", "{t:%b %d %T} {host} sshd[{size}]: {message}"),
    "access": ("", '{host} - - [{t:%d/%b/%Y:%T} +0100] "GET /{i} HTTP/1.1" {status} {size}'),
    "logging": ("", "{t:%F %T},{status} {level} {host} {message}"),
    "bracketed": ("", "[{t:%a %b %d %T %Y}] {host} {message}"),
    "headed text": ("time host message", "{t:%F %T} {host} {message}"),
}


def write(form):
    header, line = FORMS[form]
    lines = (
        line.format(
            **{"t": t, "s": t.timestamp(), "since": (t - TIMES[0].floor("min")).total_seconds()},
            **{"i": i + 1, "host": host, "size": i * 37 % 1400, "status": 200 + 204 * (i % 7 == 0)},
            **{"level": ["INFO", "ERROR"][i % 5 == 0], "message": MESSAGES[i % 4]},
        )
        for i, (t, host) in enumerate(zip(TIMES, HOSTS, strict=True))
    )
    return "\n".join([header, *lines]).encode()


@pytest.mark.parametrize("form", FORMS)
def test_events_are_counted_by_their_likeliest_names(form):
    assert read_log(write(form), ReadOptions(count_every="1min")).values.to_dict("list") == COUNTS


@pytest.mark.parametrize("form", FORMS)
def test_an_event_log_is_recognised_and_a_step_offered(form):
    seen = preview_log(write(form))
    assert "event log" in (str(seen.error) if seen.error else seen.log.notices[0])
    assert seen.log or seen.error.option == "count_every"
    assert seen.step in ("1min", "5min")


def test_a_step_with_no_event_is_zero_and_steps_start_on_the_local_clock():
    content = b"time\n2026-03-03T23:30+05:30\n2026-03-01T00:10+05:30\n2026-03-01T00:10+05:30"
    log = read_log(content, ReadOptions(count_every="1d"))
    assert log.values.to_dict("list") == {"events": [2, 0, 1]}
    assert log.times[0] == pd.Timestamp("2026-03-01T00:00+05:30")
    assert read_log(content, ReadOptions(count_every="1w")).times[0].day_name() == "Monday"


def test_the_columns_to_count_by_can_be_chosen():
    def totals(by):
        log = read_log(write("with sizes"), ReadOptions(count_every="90 s", count_by=by))
        return log.values.sum().to_dict()

    assert totals("status") == {"404": 22, "200": 128}
    assert totals("none") == {"events": 150}
    assert totals("host,status")["edge 404"] == sum(HOSTS[::7] == "edge")


def test_names_that_differ_by_a_slip_are_pointed_out():
    log = read_log(write("csv").replace(b"core", b"Core.", 1), ReadOptions(count_every="1min"))
    assert '"Core." and "core"' in log.notices[-1]


def test_a_log_shows_itself_briefly():
    log = read_log(b"date,<b>,c\n2026-03-12,1,2\n2026-03-13,3,4")
    assert repr(log) == "<Log: 2 rows of <b>, c, from 2026-03-12 00:00:00 to 2026-03-13 00:00:00>"
    assert "<th>&lt;b&gt;</th>" in log._repr_html_()


def test_counts_take_labels():
    log = read_log(write("csv"), ReadOptions(count_every="10min", count_by="none"))
    labels = read_labels(b"time,events\n2026-12-31 23:50,0\n2027-01-01 00:00,1", log)
    assert labels.events.tolist() == [False, True]


def test_too_many_steps_are_refused_before_any_is_made():
    content = write("csv")
    tracemalloc.start()
    with pytest.raises(LimitError, match="longer step") as caught:
        read_log(content, ReadOptions(count_every="100us"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert caught.value.option == "count_every" and peak < 10**7


@pytest.mark.parametrize(
    ("content", "options", "option"),
    [
        (b"host,n\na,1\nb,5", {"count_every": "1s"}, "time_column"),
        (write("csv"), {"count_by": "host"}, "count_every"),
        (write("csv"), {"count_every": "1s", "count_by": "node"}, "count_by"),
        *((b"", {"count_every": step}, "count_every") for step in ("10", "0s", "-1s", "often")),
    ],
    ids=range(7),
)
def test_what_counting_lacks_is_named(content, options, option):
    with pytest.raises(InputError) as caught:
        read_log(content, ReadOptions(**options))
    assert caught.value.option == option
