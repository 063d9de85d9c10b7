from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

START = datetime(2024, 3, 4, 21, 0)
MOMENTS = [START + timedelta(minutes=30 * n) for n in range(40)]
HALF_HOURS = [1800 * n for n in range(40)]


def log(times, header="Time"):
    return [f"{header};Tf [°C];P [W]"] + [f"{t};{20 + n / 10};5000" for n, t in enumerate(times)]


def codes(record):
    return [notice.code for notice in record.notices]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.000",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y %H:%M:%S,000",
        "%d.%m.%y, %H:%M",
        "%d/%m/%Y %H.%M.%S",
        "%d-%m-%Y %Hh%M",
        "%m/%d/%y %I:%M:%S  %p",
        "%m/%d/%Y %I:%M%p",
        "%y-%m-%d %H:%M",
        "%d-%b-%Y %H:%M",
        "%B %d, %Y %I:%M %p",
        "%a %b %d %H:%M:%S %Y",
        "%d. März %Y %H:%M",
        "%H:%M:%S %d/%m/%Y",
        "%Y%m%d_%H%M%S",
        "%Y%m%d%H%M%S",
        "%d/%m/%Y;%H:%M:%S",
        "%I:%M %p;%m/%d/%Y",
        "%Y-%m-%d 00:00:00;%H:%M",
        "%Y%m%d;%H:%M",
    ],
)
def test_dates(read, form):
    record = read(log([m.strftime(form) for m in MOMENTS], "Date;Time" if ";" in form else "Time"))
    assert record.time_s.tolist() == HALF_HOURS
    assert (record.started, record.notices) == (START, ())


def test_date_and_time_between_spaces(read):
    rows = [f"{m.month}/{m.day}/2024 {m:%I:%M %p} 20.5 5000" for m in MOMENTS]
    assert read(["Timestamp Tf P", *rows]).time_s.tolist() == HALF_HOURS


def test_serial_and_unix_dates(read):
    serial = read(log([f"{45355.875 + n / 48:.10f}" for n in range(40)]))
    assert (serial.time_s.tolist(), serial.started) == (HALF_HOURS, START)
    unix = read(log([1709586000 + s for s in HALF_HOURS], "timestamp"))
    assert (unix.time_s.tolist(), unix.started) == (HALF_HOURS, START.replace(tzinfo=UTC))


def test_offsets_count(read):
    record = read(log(["2024-10-27T02:30+02:00", "2024-10-27T02:00+01:00", "2024-10-27T01:30Z"]))
    assert record.time_s.tolist() == [0, 1800, 3600]
    assert record.started == datetime(2024, 10, 27, 0, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("t [min]", [90, 120, 150]),
        ("Zeit in h", ["1,5", 2, "2,5"]),
        ("hours", [1.5, 2, 2.5]),
        ("time_ms", [5400000, 7200000, 9000000]),
        ("Elapsed", ["1:30:00", "2:00:00", "2:30:00"]),
        ("Time", ["0 days 01:30:00", "0 days 02:00:00", "0 days 02:30:00"]),
        ("Time (mm:ss)", ["90:00", "120:00", "150:00"]),
        ("Date;t [min]", ["4.3.2024;90", "4.3.2024;120", "5.3.2024;150"]),
        ("t [s];t [h]", ["5400;1.5", "7200;2", "9000;2.5"]),
        ("Date;t [s]", [f"{m};{5400 + 1800 * n}" for n, m in enumerate(MOMENTS[:3])]),
    ],
)
def test_elapsed_time_keeps_its_zero(read, header, times):
    assert read(log(times, header)).time_s.tolist() == [5400, 7200, 9000]


def test_a_counter_that_the_dates_contradict_is_ignored(read):
    record = read(log([f"{m};{n * 1e-8}" for n, m in enumerate(MOMENTS)], "datetime;time (s)"))
    assert record.time_s.tolist() == HALF_HOURS


def test_time_of_day_passes_midnight(read):
    assert read(log([f"{m:%H:%M}" for m in MOMENTS])).time_s.tolist() == HALF_HOURS
    assert read(log([f"{m:%H:%M}" for m in MOMENTS[::-1]])).time_s.tolist() == HALF_HOURS
    assert read(log(["23:00:00", "24:00:00", "49:00:00"])).time_s[-1] == 49 * 3600


def test_day_or_month(read, refusal):
    doubtful = log(["01/02/2024 10:00", "01/02/2024 11:00", "03/05/2024 10:00"])
    assert 'date_order = "dmy" or date_order = "mdy"' in refusal(doubtful)
    assert read(doubtful, 'date_order = "mdy"').time_s[-1] == 63 * 86400
    assert read(doubtful, 'date_order = "dmy"').started == datetime(2024, 2, 1, 10)
    one_day = read(doubtful[:3])
    assert (one_day.time_s[1], one_day.started) == (3600, None)
    assert "is no date" in refusal(
        log(["13/02/2024 1:00", "13/02/2024 2:00"]), 'date_order = "mdy"'
    )


def test_time_without_a_unit(read, refusal):
    assert 'time = { column = 1, unit = "s" }' in refusal(log([0, 60, 4320]))
    assert read(log([0, 60, 4320]), 'time = { column = 1, unit = "min" }').time_s[1] == 3600
    assert codes(read(log(range(0, 100_000, 600)))) == ["log-assumed-unit"]


@pytest.mark.parametrize(
    ("day", "clock"),
    [
        ("2024-03-31", "01:00 01:30 03:00 03:30 04:00"),
        ("2024-10-27", "02:00 02:30 02:00 02:30 03:00"),
    ],
)
def test_daylight_saving_is_undone(read, day, clock):
    record = read(log([f"{day} {time}" for time in clock.split()]))
    assert (record.time_s.tolist(), codes(record)) == (HALF_HOURS[:5], ["log-daylight-saving"])


def test_a_true_gap_of_an_hour_stays(read):
    clock = ["01:00", "01:30", "03:00", "03:30", "04:00"]
    assert read(log([f"2024-03-30 {t}" for t in clock])).time_s[2] == 7200
    assert (
        read(log([f"2024-03-31 {t}" for t in clock]), "daylight_saving = false").time_s[2] == 7200
    )
    assert read(log([f"2024-03-31 {t}" for t in clock], "Time, GMT+01:00")).time_s[2] == 7200


@pytest.mark.parametrize(
    "order",
    [
        range(39, -1, -1),
        [*range(20, 40), *range(20)],
        [*range(30), *range(10, 40)],
        [0, 2, 1, *range(3, 40)],
        np.random.default_rng(1).permutation(40),
    ],
    ids=["reversed", "blocks", "overlap", "swap", "shuffled"],
)
def test_rows_in_another_order(read, order):
    header, *rows = log(MOMENTS)
    record = read([header, *(rows[n] for n in order)])
    assert record.time_s.tolist() == HALF_HOURS
    assert (np.diff(record.temperatures_c["mean"]) > 0).all()


@pytest.mark.parametrize("last", ["1970-01-01 00:00", "2099-01-01 00:00"])
def test_a_stray_time_is_dropped(read, last):
    record = read(log([*MOMENTS, last]))
    assert (record.time_s.tolist(), codes(record)[0]) == (HALF_HOURS, "log-dropped-rows")


def test_growing_steps_and_long_gaps_stay(read):
    for times in ([10**n for n in range(7)], [3**n for n in range(13)], [*range(20), 9000, 9001]):
        assert read(log(times, "t [s]")).time_s.tolist() == times


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ([f"{m:%Y-%m-%d}" for m in MOMENTS], "without the time of day"),
        ([*MOMENTS, *MOMENTS[:20]], "line 42: the time goes back"),
        ([f"{m:%Y-%m-%d %I:%M}" for m in MOMENTS], "lacks AM and PM"),
        ([f"{m:%I:%M}" for m in MOMENTS], "no date"),
        (["10:00", "30:00", "50:00"], "or minutes and seconds"),
    ],
)
def test_refuses_times_that_cannot_be_trusted(refusal, times, cause):
    assert cause in refusal(log(times))


def test_heater_on_as_a_date(read, refusal):
    assert read(log(MOMENTS), "heater_on = 2024-03-04T23:00:00").heater_on_s == 7200
    assert "after the log" in refusal(log(MOMENTS), 'heater_on = "2025-03-04 23:00"')
    assert "no dates" in refusal(log([0, 1], "t [h]"), 'heater_on = "2024-03-04 23:00"')
