"""Logs in the shapes that real tools export: each is read right, or refused for the true cause."""

import datetime
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from anomaly_core.common import InputError
from anomaly_core.reading import ReadOptions, read_log

HARD = Path(__file__).parent / "exports" / "hard"
EXPECTED = json.loads((HARD / "expected.json").read_text(encoding="utf-8"))
EDGE = [24, 20, 10, 19, 22, 25, 18, 21, 23, 17, 26, 20]
CORE = [140, 152, 138, 144, 149, 135, 151, 147, 142, 139, 150, 146]
BOTH = {"edge": EDGE, "core": CORE}
ISO = "{t:%Y-%m-%d %H:%M:%S}"


def lines(row, start="2026-03-16 22:00", step="5min"):
    """Twelve lines, with the time t, the next time u, the epoch s, and the values e and c."""
    times = pd.date_range(start, periods=13, freq=step)
    return "".join(
        row.format(t=t, u=u, s=int(t.timestamp()), e=e, c=c, i=i, k=i % 3 + 1) + "\n"
        for i, (t, u, e, c) in enumerate(zip(times, times[1:], EDGE, CORE, strict=False))
    )


def read(text, **options):
    return read_log(text.encode(), ReadOptions(**options))


def series(log):
    return {name: values.dropna().tolist() for name, values in log.values.items()}


def refusal(text, **options):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    return caught.value


@pytest.mark.parametrize("file", EXPECTED)
def test_the_hard_examples(file):
    found = series(read_log(HARD / file, ReadOptions(**EXPECTED[file]["options"])))
    assert len(found) == len(EXPECTED[file]["series"])
    for words, values in EXPECTED[file]["series"].items():
        [name] = [name for name in found if all(word in name for word in words.split())]
        # 25 hours are written as 1.042 days.
        assert found[name] == pytest.approx(values, rel=5e-4 * ("durations" in file))


@pytest.mark.parametrize(
    ("rule", "expected"), [("sum", [9, 14]), ("mean", [3, 7]), ("first", [4, 7]), ("last", [4, 7])]
)
def test_equal_readings_all_count(rule, expected):
    text = "time,a\n22:00:00,4\n22:00:00,1\n22:00:00,4\n22:00:01,7\n22:00:01,7"
    assert series(read(text, repeats=rule)) == {"a": expected}


def test_several_readings_a_second_are_named_as_such():
    text = "time,edge\n" + lines(ISO + ",{e}", step="250ms") + lines(ISO + ",{e}", "2027", "250ms")
    error = refusal(text)
    assert "several readings" in str(error) and error.option == "repeats"
    assert series(read(text, time_column="none")) == {"edge": EDGE * 2}


LATER = "2026-03-16 23:00"


@pytest.mark.parametrize("header", ["host", "rack", "sensor_id", "Messstelle"])
@pytest.mark.parametrize(
    "start", [LATER, "2026-03-16 22:00:41", "2026-03-20", "2026-03-16 22:02:30"]
)
def test_series_whose_times_never_meet(header, start):
    text = f"time,{header},n\n" + lines(ISO + ",edge,{e}") + lines(ISO + ",core,{c}", start)
    assert series(read(text)) == BOTH


@pytest.mark.parametrize(
    ("header", "start"), [("site", LATER), ("rack", "2026-03-20"), ("rack", "2026-03-16 22:02:30")]
)
def test_series_with_several_values_whose_times_never_meet(header, start):
    text = f"time,{header},in,out\n" + lines(ISO + ",a,{e},1") + lines(ISO + ",b,{c},2", start)
    assert series(read(text)) == {"a in": EDGE, "a out": [1] * 12, "b in": CORE, "b out": [2] * 12}


def test_numbered_sensors_and_tags_that_some_series_lack():
    text = "time,sensor_id,n\n" + lines(ISO + ",101,{e}") + lines(ISO + ",102,{c}", LATER)
    assert series(read(text)) == {"101": EDGE, "102": CORE}
    rows = [",load,,{e}", ",used,sda,{c}", ",used,sdb,{e}"]
    text = "time,field,disk,value\n" + "".join(lines(ISO + row) for row in rows)
    assert series(read(text)) == {"load": EDGE, "used sda": CORE, "used sdb": EDGE}


def test_a_stretch_of_one_clock_is_a_phase_or_needs_a_choice():
    text = "time,{0},a,b\n".format, lines(ISO + ",x,{e},1") + lines(ISO + ",y,{c},2", LATER)
    assert series(read(text[0]("phase") + text[1]))["a"] == EDGE + CORE
    assert refusal(text[0]("rack") + text[1]).option == "layout"
    assert series(read(text[0]("rack") + text[1], name_columns="rack"))["y a"] == CORE


def test_states_that_change_at_any_time():
    rng = np.random.default_rng(0)
    rows = [
        f"{name},{value},{pd.Timestamp('2026-03-16') + pd.Timedelta(seconds=second)}"
        for name, values in [*BOTH.items(), ("door", ["on", "off"] * 15)]
        for second, value in zip(np.sort(rng.random(len(values))) * 9e4, values, strict=True)
    ]
    assert series(read("\n".join(["thing,state,changed", *rows]))) == BOTH


ROWS = lines(ISO + ",{e},{c}")
SPACED = lines(ISO + " {e} {c}")
SAME_LOG = {
    "commented header": "# logger 7\n# time,edge,core\n" + ROWS,
    "comments below": "time,edge,core\n# started, at last, 5, 6\n" + ROWS + "# end, 1, 2",
    "marked names": "#fields,time,edge,core\n#types,time,count,count\n" + ROWS,
    "another mark": "#names,when,edge,core\n" + ROWS,
    "marked, with spaces": "#Version: 1.0\n#Fields: date time edge core\n" + SPACED,
    "a lone mark": "# t edge core\n" + lines("{s} {e} {c}"),
    "semicolons under a mark": "# host;timestamp;edge;core\n" + lines("a;" + ISO + " UTC;{e};{c}"),
    "unknown units": "TIMESTAMP,edge,core\nTS,furlongs,knots\n,Smp,Avg\n" + ROWS,
    "units with no time": "Time,edge,core\n,Deg C,W/m^2\n" + ROWS,
    "types": "when,edge,core\nstring,int64,float\n" + ROWS,
    "types above": "#group,false,true\ndateTime:RFC3339,long,double\nwhen,edge,core\n" + ROWS,
    "a station line as wide": "TOA5,site,CR1000\nTIMESTAMP,edge,core\nTS,mV,kPa\n" + ROWS,
    "padded titles": "Report,,\nSite:,Bern,\nSource,Grafana,\nTime,edge,core\n" + ROWS,
    "a time with a space": "time edge core\n" + SPACED,
    "a date and a time": "date time edge core\n" + SPACED,
    "a stamped header": "Linux 6.1 (a) \t03/16/2026 \t_x86_64_\t(2 CPU)\n\n"
    + "09:55:00 PM  CPU  edge  core\n"
    + lines("{t:%I:%M:%S %p}  all  {e}.00  {c}.00")
    + "\n11:00:00 PM  LINUX RESTART\t(2 CPU)\n\n11:00:00 PM  CPU  edge  core\n"
    + "Average:  all  20.42  144.42\n",
    "decimal commas between spaces": "21:55:00 edge core\n" + lines("{t:%X} {e},00 {c},00"),
    "versions": "time,agent,edge,core\n" + lines(ISO + ",10.100.20{k},{e},{c}"),
    "versions like dates": "ts,agent,edge,core\n" + lines("{s},1.10.1{k},{e},{c}"),
    "versions like decimals": "time,App version,edge,core\n" + lines(ISO + ",1.{k},{e},{c}"),
    "addresses": "time;from;edge;core\n" + lines(ISO + ";172.116.100.10{k};{e};{c}"),
    "mixed addresses": "time,to,edge,core\n" + lines(ISO + ",192.168.100.{c},{e},{c}"),
    "hardware addresses": "ts,mac,edge,core\n" + lines("{s},00:11:22:33:44:{e},{e},{c}"),
    "an epoch too": "time,x,edge,core\n" + lines(ISO + ",{s}000,{e},{c}"),
    "a compact time too": "time,x,edge,core\n" + lines(ISO + ",{t:%Y%m%d%H%M},{e},{c}"),
    "two epochs": "start,end,edge,core\n" + lines("{s},{s}.9,{e},{c}"),
    "time elapsed too": "time,Elapsed (ms),edge,core\n" + lines(ISO + ",{s}000,{e},{c}"),
    "the hour too": "time,hour,edge,core\n" + lines(ISO + ",{t:%H},{e},{c}"),
    "a day and an epoch": "date,timestamp,edge,core\n" + lines("{t:%F},{s},{e},{c}"),
    "a time in parts": "#YY MM DD hh mm edge core\n" + lines("{t:%Y %m %d %H %M} {e} {c}"),
    "sums and averages": "time,edge,core\n" + ROWS + "Sums (of 12 values),1,2\nAverages,3,4",
}


@pytest.mark.parametrize("shape", SAME_LOG)
def test_shapes_of_one_log(shape):
    assert series(read(SAME_LOG[shape])) == BOTH


@pytest.mark.parametrize(
    "header",
    [
        "Host:,a,,,,User:,b\n\nsystem,edge,,core,\ntime,in,out,in,out",
        ",edge,edge,core,core\n,in,out,in,out\ntime,,,,",
        "time,edge,,core,\n,in,out,in,out",
        "time,edge,edge,core,core\n,in,out,in,out\n,kB,kB,kB,kB",
    ],
)
def test_groups_join_their_columns(header):
    log = read(header + "\n" + lines(ISO + ",{e},1,{c},2"))
    assert list(log.values) == ["edge in", "edge out", "core in", "core out"]
    assert series(log)["core in"] == CORE


def test_groups_join_columns_that_differ_already():
    log = read("system,cpu,,disk,\ntime,usr,sys,read,writ\n" + lines(ISO + ",{e},1,{c},2"))
    assert list(log.values) == ["cpu usr", "cpu sys", "disk read", "disk writ"]


@pytest.mark.parametrize("timed", [False, True])
def test_vmstat(timed):
    ruler, names, row = (
        "procs ---memory--- ---cpu--",
        " r  b   free  buff  us   id",
        " 1 0 {c} 7 {e} 9",
    )
    if timed:
        ruler, names, row = ruler + " ---timestamp---", names + "             UTC", f"{row} {ISO}"
    log = read(f"{ruler}\n{names}\n{lines(row)}{ruler}\n{names}\n{lines(row, LATER)}")
    assert list(log.values) == [
        "procs r",
        "procs b",
        "memory free",
        "memory buff",
        "cpu us",
        "cpu id",
    ]
    assert series(log)["memory free"] == CORE * 2
    assert (log.times is not None) == timed


def test_sar_with_a_line_per_processor():
    block = "\n{t:%X} CPU %usr %a %b %c %d %e\n" + "\n".join(
        f"{{t:%X}} {cpu} {value} 0 0 0 0 0" for cpu, value in [("all", 5), (0, "{e}"), (1, "{c}")]
    )
    found = series(read("Linux 6.1 (a)\n" + lines(block)))
    assert (found["0 %usr"], found["1 %usr"], len(found)) == (EDGE, CORE, 18)


FIRST = "time,edge,core\n" + ROWS
REFUSED = {
    "a name too many": ("time,edge, dmz,core\n" + ROWS, "4 names, but no row has more than 3"),
    "a name with a space": ("time edge dmz core\n" + lines("{s} {e} {c}"), "4 names"),
    "a name too few": ("edge,core\n" + ROWS, "Line 2 has more cells"),
    "a blank between spaces": ("a b c\n1 2 3\n4   6\n7 8 9\n5 5 5", "Line 3 has fewer cells"),
    "other names": (FIRST + "\nwhen,disk,fan\n" + lines(ISO + ",1,2", LATER), "Line 15 starts a"),
    "a wider table": (FIRST + "\nwhen,a,b,c\n" + lines(ISO + ",1,2,3", LATER), "Line 15 starts a"),
    "a table per host": (
        f"Host: a\n{FIRST}\nHost: b\ntime,edge,core\n" + lines(ISO + ",1,2", LATER),
        'Line 16 starts a second table under its own title, "Host: b"',
    ),
    "sar's sections": (
        "21:55:00 usr sys\n"
        + lines("{t:%X} {e} {c}")
        + "\n21:55:00 a b c\n"
        + lines("{t:%X} 1 2 3"),
        "Line 15 starts a second table",
    ),
    "titles under one header": (
        "time,n\nHost a\n" + lines(ISO + ",{e}") + "Host b\n" + lines(ISO + ",{c}", LATER),
        "Line 15 starts a second table",
    ),
    "the same times again": (FIRST + "time,edge,core\n" + lines(ISO + ",1,2"), "Line 14 starts a"),
    "iostat": (lines("cpu: us id\n {e}.0 {c}.0\n\ndisk a b c\nsda 1.0 2.0 3.0\n"), "second table"),
    "side by side": ("time,a,time,b\n" + lines(ISO + ",{e},{u:%F %X},{c}"), "beside the first"),
}


@pytest.mark.parametrize("shape", REFUSED)
def test_shapes_that_are_refused(shape):
    text, cause = REFUSED[shape]
    assert cause in str(refusal(text))


def test_each_of_two_tables_can_be_read():
    text = FIRST + "\nwhen;disk\n" + lines(ISO + ";{c}")
    assert series(read(text, skip_lines="15-")) == BOTH
    assert series(read(text, skip_lines="1-14")) == {"disk": CORE}


def test_the_header_and_the_columns_can_be_chosen():
    text = "time,80,443,id\n" + lines(ISO + ",{e},{c},{i}")
    assert series(read(text, columns=["443", "ID"])) == {"443": CORE, "id": list(range(12))}
    assert series(read("80,443\n24,140\n", header_line=1)) == {"80": [24], "443": [140]}
    assert list(read("t,x,y\nt,a,b\n" + ROWS, header_line="1,2").values) == ["x a", "y b"]
    assert list(read(FIRST, header_line="none", skip_lines=1).values) == ["column 2", "column 3"]
    assert refusal(FIRST, header_line=99).option == "header_line"
    assert refusal(FIRST, columns="edge,fan").option == "columns"


def test_groups_of_thousands_stay_numbers_where_they_are_plausible():
    log = read("time;bytes;load\n" + lines(ISO + ";1.{c}.500;{e},5"))
    assert series(log)["bytes"][0] == 1_140_500


def test_millions_that_could_be_a_version_are_pointed_out():
    assert "as 10,100,200" in read("time;fw;edge\n" + lines(ISO + ";10.100.200;{e}")).notices[0]


def test_a_column_that_is_mostly_off_the_scale_keeps_its_values():
    log = read(FIRST + lines(ISO + ",timeout,1", LATER) + lines(ISO + ",timeout,1", "2027"))
    assert series(log)["edge"] == EDGE and log.notices[0].startswith("Warning: 24 cells")


def test_a_series_in_two_units_is_two():
    text = "time,host,value,unit\n" + lines(ISO + ",a,{c},ms") + lines(ISO + ",a,{e},s", LATER)
    assert series(read(text)) == {"a ms": CORE, "a s": EDGE}


def test_an_address_does_not_decide_the_decimal_mark():
    log = read("time,peer,load\n" + lines(ISO + ",192.168.100.101,1.{c}"))
    assert series(log) == {"load": [float(f"1.{c}") for c in CORE]}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["<1", "< 0.5", "≤4", ">100", ">=7", "3"], [0.5, 0.25, 2, 100, 7, 3]),
        (["<1 ms", "3 ms"], [0.5, 3]),
        (["<0.1%", "5%"], [0.05, 5]),
        (["900 ns", "2 µs", "3 us", "4 msec"], [9e-7, 2e-6, 3e-6, 4e-3]),
        (["1.5 weeks", "2 Days", "1 day", "3 d"], [10.5, 2, 1, 3]),
        (["45 mins", "2 hrs", "1 week"], [45, 120, 10080]),
        (["30s", "5m", "1h"], [30, 300, 3600]),
        (["1h30m", "2d 3h", "59s", "1 min, 5 sec"], [5400, 183600, 59, 65]),
        (["1 day, 0:00:05", "0 days 00:01:00.5"], [86405, 60.5]),
        (["0:01:05", "0:00:30", "1:00:00", "0:00:07", "0:02:00"], [65, 30, 3600, 7, 120]),
        (["5 m", "7 m"], [5, 7]),
    ],
)
def test_bounds_and_durations(cells, expected):
    rows = (f"2026-03-{day + 10};{cell}" for day, cell in enumerate(cells))
    assert series(read("\n".join(["date;wait", *rows]))) == {"wait": expected}


@pytest.mark.parametrize(
    ("cell", "is_loud"),
    [
        ("3 months", True),
        ("timeout", True),
        ("+Inf", True),
        ("500+", True),
        ("~1", True),
        ("~20", False),
        ("see log", False),
    ],
)
def test_a_lost_extreme_is_said_first_and_loudly(cell, is_loud):
    log = read("Title\n" + FIRST.replace(",25,", f",{cell},"))
    assert log.notices[0].startswith("Warning") == is_loud
    assert any(f'"{cell}" (line 8, column "edge")' in notice for notice in log.notices)


@pytest.mark.parametrize("start", ["2026-12-31 23:30", "2026-01-31 23:30", "2028-02-29 23:30"])
@pytest.mark.parametrize(
    "form", ["%d-%m %X", "%m/%d %H:%M", "%b %d %X", "%d %b %H:%M", "%d.%m. %H:%M", "%H:%M %d/%m"]
)
def test_dates_with_no_year_keep_their_order(form, start):
    rows = lines(f"{{t:{form}}},{{e}},{{c}}", start).splitlines()
    log = read("\n".join(["time,edge,core", *rows[::-1]]))
    assert series(log) == BOTH and log.times is None
    assert "year is unknown" in log.notices[0] and "gap" not in "".join(log.notices)
    dated = read("\n".join(["time,edge,core", *rows]), year=start[:4])
    assert list(dated.times) == list(pd.date_range(start, periods=12, freq="5min"))


@pytest.mark.parametrize("form", ["%d/%m", "%d.%m", "%b %d", "%d-%b"])
def test_days_with_no_year_and_no_clock(form):
    log = read("Date;edge;core\n" + lines(f"{{t:{form}}};{{e}};{{c}}", "2026-12-25", "D"))
    assert series(log) == BOTH and "step 1 d" in log.understood


@pytest.mark.parametrize(
    "form",
    [
        "{t:%I:%M %p %m/%d/%Y}",
        "{t:%H:%M, %d %B %Y}",
        "{t:%X UTC %a %b %d %Y}",
        "{t:%X %F}",
        "{t:%H:%M};{t:%d.%m.%Y}",
        "{t:%F %H:%M} - {u:%F %H:%M}",
        "{t:%F %H:%M}-{u:%H:%M}",
        "{t:%d.%m.%Y %X} – {u:%X}",
        "{t:%FT%XZ}/{u:%FT%XZ}",
        "{t:%b %d, %Y %I:%M %p} to {u:%b %d, %Y %I:%M %p}",
        "{t:%F};{t:%H:%M} - {u:%H:%M}",
        "{t:%H:%M} - {u:%H:%M} {t:%d/%m/%Y}",
    ],
)
@pytest.mark.parametrize("start", ["2026-03-16 23:30", "2026-03-16 09:00"])
def test_clocks_before_dates_and_ranges(form, start):
    header = "when;" * (form.count(";") + 1) + "edge;core\n"
    log = read(header + lines(form + ";{e};{c}", start))
    assert series(log) == BOTH
    assert list(log.times.tz_localize(None)) == list(pd.date_range(start, periods=12, freq="5min"))


def test_a_range_of_days():
    log = read("Week,edge,core\n" + lines("{t:%F} - {u:%F},{e},{c}", "2026-03-01", "7D"))
    assert (log.times[1], series(log)) == (pd.Timestamp("2026-03-08"), BOTH)


CODE_PAGES = {
    "cp1250": "Gdańsk|Wrocław,Poznań|Prędkość,Ciśnienie|żółć|Kanał 1|Plzeň,Přerov|Počet,Průtok"
    "|České Budějovice|Győr,Pécs|Hőmérséklet|Košice,Žilina|Timişoara,Braşov|Bacău|Čakovec|Děčín",
    "iso8859-2": "Łódź,Świdnica|Śląsk",
    "cp1254": "İstanbul,Eskişehir|Sıcaklık °C|Muğla|Çıkış,Giriş|Diyarbakır|Basınç|İzmir",
    "cp1252": "Zürich,Besançon,Málaga|São Paulo,Conexões|Tromsø,Ålesund,Næstved|Genève,Fenêtre"
    "|España,Año|Città,Forlì|Größe,Menge m³|Temp °C,µs|Cost £|Cœur|Nº 1|Ísafjörður|København",
    "cp1251": "Сеть,Узел",
}


@pytest.mark.parametrize("encoding", CODE_PAGES)
def test_names_in_code_pages(encoding):
    headers = CODE_PAGES[encoding].split("|")
    logs = (f"{names}\n{'5,' * names.count(',')}5\n".encode(encoding) for names in headers)
    assert [",".join(read_log(log).values) for log in logs] == headers


def test_an_epoch_in_cells_styled_as_durations_is_read():
    log = read_log(HARD / "epoch_as_duration.xlsx")
    assert (series(log), log.times[0]) == (BOTH, pd.Timestamp("2026-03-12 22:00"))


@pytest.mark.parametrize("style", ["[h]:mm:ss", "yyyy-mm-dd", "hh:mm"])
def test_extreme_dates_and_durations_are_plain_numbers(style, workbook):
    extremes = [3e6, 1e12, 1e18, 1e300, -1e9, -1e300]
    content = workbook(Data=[["a"], *([value] for value in extremes)], style=style)
    assert series(read_log(content)) == {"a": extremes}


@pytest.mark.parametrize("value", [1e12, -1e300])
def test_an_extreme_date_that_reaches_the_library_is_refused(value, workbook, monkeypatch):
    monkeypatch.setattr("anomaly_core.reading.formats.xlsx.BEYOND_DATES", re.compile(b"none"))
    with pytest.raises(InputError, match="extreme number"):
        read_log(workbook(Data=[["a"], [value]], style="[h]:mm:ss"))


def test_durations_in_a_workbook(workbook):
    waits = [datetime.timedelta(hours=hours) for hours in (2, 1, 1500, 3, 4, 1)]
    rows = [[datetime.date(2026, 3, day + 1), wait] for day, wait in enumerate(waits)]
    log = read_log(workbook(Data=[["date", "wait"], *rows]))
    assert series(log) == {"wait": [wait.total_seconds() for wait in waits]}
