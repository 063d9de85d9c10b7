"""One small log, saved in many ways."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from trtlab.daq.logs import preview_log, reading, text
from trtlab.daq.logs.columns import Column
from trtlab.daq.logs.numbers import parse_numbers
from trtlab.errors import InputError

HEADER = "Time (s),Inlet (°C),Outlet (°C),Power (W)\n"
ROWS = "0,12.5,12.25,0\n3600,21.5,17.25,5000.5\n7200,22.5,18.25,5010\n10800,23.5,19.25,4990\n"
CLEAN = HEADER + ROWS
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
LINES = CLEAN.splitlines(keepends=True)

SAME = {
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "windows": GERMAN.encode("cp1252"),
    "dos": CLEAN.encode("cp850") + b"\x1a",
    "old mac": CLEAN.replace("\n", "\r").encode("mac-roman"),
    "decoded twice": CLEAN.encode().decode("cp1252"),
    "power cut": CLEAN + "\0" * 20,
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", " "),
    "aligned": "# a note\n# " + CLEAN.replace(",", "    "),
    "spaces and commas": GERMAN.replace(";", " "),
    "quoted": "".join('"' + line.replace(";", '","') + '"\n' for line in GERMAN.splitlines()),
    "thousands point": GERMAN.replace("5000", "5.000").replace("10800", "10.800"),
    "thousands space": GERMAN.replace("5000", "5\u202f000").replace("3600", "3 600"),
    "thousands apostrophe": CLEAN.replace("5000", "5'000"),
    "thousands comma": CLEAN.replace("5000.5", '"5,000.5"').replace("3600", '"3,600"'),
    "upper case": CLEAN.upper(),
    "titles": "sep=,\nTest at the school\nLength,100\nStart,2024-03-01,12:00\n\n" + CLEAN,
    "padded titles": "Test,,,\nSite:,School,,\nRig,7,,\n" + CLEAN + ",,,\n",
    "units row": "Time,Inlet,Outlet,Power\ns,deg C,C,W\n-----,-----,-----,-----\n" + ROWS,
    "names over rows": ",Inlet,Outlet,Heater\nTime,temp.,temp.,power\n[s],[°C],[°C],[W]\n" + ROWS,
    "merged cells": "Time,Temperature (°C),,Power\n(s),in,out,(W)\n" + ROWS,
    "name on two lines": 'Time (s),"Inlet\n(°C)","Outlet\n(°C)",Power (W)\n' + ROWS,
    "blank rows": CLEAN.replace("\n", "\n\n"),
    "trailing separators": HEADER + ROWS.replace("\n", ",\n"),
    "empty first column": "".join("," + line for line in LINES),
    "footer": CLEAN + "Average,20,17,3750\nEnd of file\n",
    "repeated header": "".join([*LINES[:3], HEADER, *LINES[3:]]),
    "early note": "".join([*LINES[:2], "heater switched on\n", *LINES[2:]]),
    "note under the header": HEADER + "logging started\n" + ROWS,
    "half a last row": CLEAN + "14400,2",
    "units in cells": "Time (s),Inlet,Outlet,Power\n0,12.5 °C,12.25,0 kW\n"
    "3600,21.5 °C,17.25,5.0005 kW\n"
    "7200,22.5 °C,18.25,5.01 kW\n10800,23.5 °C,19.25,4.99 kW\n",
}


@pytest.mark.parametrize("name", SAME)
def test_gives_the_same_record(read, name):
    record = read(SAME[name])
    assert record.time_s.tolist() == [0, 3600, 7200, 10800]
    assert record.power_w == pytest.approx([0, 5000.5, 5010, 4990])
    assert record.temperatures_c["inlet"].tolist() == [12.5, 21.5, 22.5, 23.5]
    assert record.temperatures_c["mean"].tolist() == [12.375, 19.375, 20.375, 21.375]


def test_says_what_it_took_and_what_it_dropped(read):
    assert read(CLEAN).notices == ()
    record = read(CLEAN + "14400,,,\nAverage,20,17,3750\nEnd\n")
    assert record.provenance["power"] == 'column 4 "Power (W)", in W'
    assert record.notices[0].message == (
        "Dropped 3 rows of the log: 1 with too few or too many cells (line 8); "
        "1 without a readable time (line 7); 1 without a reading (line 6)."
    )


def test_a_long_log_keeps_its_rows_aligned(read):
    rows = [f"{n},{'' if n == 9000 else 20.5},{n % 1500}" for n in range(12_000)]
    record = read(["t [s],Tf [C],P [W]", *rows])
    assert (record.power_w == np.arange(12_000) % 1500).all()
    assert np.flatnonzero(record.temperatures_c["mean"] != 20.5).tolist() == [9000]


@given(st.lists(st.floats(-1e9, 1e9), min_size=1), st.sampled_from(["", ".3f", ",.2f", "+.6e"]))
def test_numbers_are_read_exactly_as_python_reads_them(numbers, form):
    cells = [format(number, form) for number in numbers]
    expected = [float(cell.replace(",", "")) for cell in cells]
    english = "\n".join(cells)
    for mark, written in ((".", english), (",", english.translate({44: 46, 46: 44}))):
        assert parse_numbers(Column(1, (), written), mark).tolist() == expected


def test_a_first_row_with_gaps_is_no_heading(read):
    record = read(HEADER + "-60,NAN,,\n-30,12,NAN,0\n" + ROWS)
    assert record.time_s[:2].tolist() == [-30, 0]


def test_campbell_toa5(read):
    record = read(
        [
            '"TOA5","Rig","CR1000","1234","CR1000.Std.32","CPU:trt.CR1","5678","Table1"',
            '"TIMESTAMP","RECORD","BattV","PTemp_C","T_in_Avg","T_out_Avg","Volts","Amps"',
            '"TS","RN","Volts","Deg C","Deg F","Deg F","V","A"',
            '"","","Smp","Smp","Avg","Avg","Avg","Avg"',
            '"2024-05-01 10:00:00",0,12.9,25,68,59,240,20',
            '"2024-05-01 10:00:00",1,12.9,25,69,60,240,20',
            '"2024-05-01 10:01:00",2,12.9,25,"NAN",59,240,21',
            '"2024-05-01 10:02:00",3,12.9,25,77,68,230,20',
        ]
    )
    assert record.power_w.tolist() == [4800, 5040, 4600]
    np.testing.assert_allclose(record.temperatures_c["inlet"], [20, np.nan, 25])
    assert "1 that repeat a time (line 6)" in record.notices[0].message


def test_no_header_and_no_power(read, refusal):
    rows = ["0 12 12", "1 21 17", "2 22 18", "3 15 15"]
    assert 'time = { column = 1, unit = "s" }' in refusal(rows)
    layout = 'time = { column = 1, unit = "h" }\ninlet = 2\noutlet = 3\n'
    assert "power_w = " in refusal(rows, layout)
    record = read(rows, layout + 'power_w = 5000\nheater_on = "0 s"\nheater_off = "2 h"')
    assert record.power_w.tolist() == [0, 5000, 5000, 0]
    assert (record.heater_on_s, record.notices) == (0, ())


def test_a_mark_before_three_digits_is_settled_by_other_columns_or_by_the_user(read, refusal):
    assert read("t [h];Tf;P [W]\n1;20,5;5.010\n2;21;4.990").power_w[0] == 5010
    assert read("t [h];Tf;P [kW]\n1;20,125;5,010\n2;21,125;4,990").power_w[0] == 5010
    undecided = "t [h];Tf;P [W]\n1;20;5.010\n2;21;4.990"
    assert 'decimal = ","' in refusal(undecided)
    assert read(undecided, 'decimal = ","').power_w[0] == 5010
    assert "36,060" in refusal("t [s];Tf;P [W]\n36,060;20,5;5000\n36,120;21,5;5000")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (HEADER, "no rows of numbers"),
        (HEADER + LINES[1], "fewer than two rows"),
        (bytes(range(256)) * 4, "neither text nor a spreadsheet"),
        (HEADER + ROWS.replace(".", ","), "commas also mark decimals"),
        (CLEAN.replace("3600", '"3600'), "line 3 opens a quotation mark"),
        (CLEAN + HEADER.replace("(W)", "(kW)") + "14400,24,20,5\n", "line 6 starts a second table"),
        ("1," * 2000, "limit is 1000"),
    ],
    ids=range(8),
)
def test_names_the_cause(refusal, content, cause):
    assert cause in refusal(content)


def test_encoding_and_separator_may_be_given(read, refusal):
    russian = CLEAN.replace("Power", "Мощность").replace(",", "!").encode("cp1251")
    record = read(russian, 'encoding = "cp1251"\nseparator = "!"\npower = "мощность"')
    assert record.power_w[1] == 5000.5
    assert "encoding nonsense" in refusal(CLEAN, 'encoding = "nonsense"')


def test_limits(refusal, monkeypatch):
    monkeypatch.setattr(text, "LIMIT_ROWS", 3)
    assert "more than 3 lines" in refusal(CLEAN)
    monkeypatch.setattr(reading, "LIMIT_MB", 1e-5)
    assert "the limit is" in refusal(CLEAN)


def test_preview_shows_what_cannot_be_imported(tmp_path, site_with):
    path = tmp_path / "log.csv"
    path.write_text("Zeit [min];Vorlauf;X;P1 [kW];P2 [kW]\n0;1,5;2;3;4\n1;2,5;3;4;5", "utf-8")
    for site in (None, site_with('power = "missing"')):
        preview = preview_log(path, site)
        assert preview.units == ("min", "", "", "kW", "kW")
        assert preview.rows[1] == ("1", "2,5", "3", "4", "5")
        assert preview.roles == {"time": (1,), "inlet": (2,)}
    path.write_text("only\nwords", "utf-8")
    assert preview_log(path).rows == (("only",), ("words",))


def test_a_small_log_needs_no_heavy_library(tmp_path):
    (tmp_path / "log.csv").write_text(CLEAN, "utf-8")
    script = (
        "import sys, pathlib; from trtlab.daq.logs import read_log\n"
        "from trtlab.site.site import Site\n"
        "read_log(pathlib.Path('log.csv'), Site(borehole={'length_m': 100, 'radius_m': 0.07}))\n"
        "print({'pandas', 'scipy', 'python_calamine'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.strip() == b"set()"


DATED = "Date,Time,Inlet,Outlet,Flow (L/s)\n" + "".join(
    f"13/03/24,1{hour}:00:00,2{hour}.5,1{hour}.5,0.3\n" for hour in range(4)
)
DAMAGE = st.tuples(
    st.integers(0, 170), st.integers(0, 12), st.text('019,.;:/- \n"eTZ+°', max_size=4)
)


@pytest.mark.filterwarnings("error")
@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(content=st.sampled_from([CLEAN, GERMAN, DATED]), damage=st.lists(DAMAGE, max_size=4))
def test_a_damaged_log_gives_a_sound_record_or_a_message(read, content, damage):
    for start, length, insert in damage:
        content = content[:start] + insert + content[start + length :]
    try:
        record = read(content)
    except InputError as error:
        assert "log.csv: " in str(error)
    else:
        assert (np.diff(record.time_s) > 0).all()
        assert len(record.time_s) == len(record.power_w) == len(record.temperatures_c["mean"])
