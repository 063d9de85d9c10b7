"""The DS18B20 string, on literal files and on a kernel that takes its time."""

import threading
import time

import pytest

from trtlab.drivers import onewire
from trtlab.drivers.clock import SystemClock
from trtlab.drivers.ds18b20 import reading_of
from trtlab.drivers.onewire import OneWireString
from trtlab.drivers.roles import Quality, StillReading
from trtlab.drivers.sysfs import Sysfs
from trtlab.errors import InstrumentError
from trtlab.launch.doctor.onewire import read_to_the_end
from trtlab.sim.onewire import crc8

IDS = {f"D{n}": f"28-{n:012x}" for n in range(1, 13)}


def slave(data, milli_c, verdict="YES", good=None):
    return f"{data} : crc={data[-2:]} {verdict}\n{good or data} t={milli_c}\n"


WARM = "72 01 4b 46 7f ff 0e 10 57"


@pytest.mark.parametrize(
    ("text", "quality", "value_c"),
    [
        (slave(WARM, 23125), Quality.GOOD, 23.125),
        (slave("5e ff 4b 46 7f ff 02 10 b6", -10125), Quality.GOOD, -10.125),
        (slave("00 00 4b 46 7f ff 10 10 69", 0), Quality.GOOD, 0),
        (slave("50 05 4b 46 7f ff 10 10 bd", 85000), Quality.GOOD, 85),
        (slave("50 05 4b 46 7f ff 0c 10 1c", 85000), Quality.POWER_ON_VALUE, 85),
        (slave("ff 07 4b 46 7f ff 01 10 2f", 127937), Quality.SENSOR_FAULT, 127.937),
        (slave("00 00 00 00 00 00 00 00 00", 0), Quality.SENSOR_FAULT, 0),
        (slave("20 f9 4b 46 7f ff 10 10 aa", -110000), Quality.OUT_OF_RANGE, -110),
        (slave("73 01 4b 46 7f ff 0d 10 41", 23125, good=WARM), Quality.STALE, 23.125),
        (slave("ff ff ff ff ff ff ff ff ff", 23125, "NO", WARM), Quality.BAD_CHECKSUM, None),
        (slave(WARM, 23125)[:45], Quality.BAD_CHECKSUM, None),
        ("", Quality.BAD_CHECKSUM, None),
    ],
)
def test_a_file_is_a_temperature_or_is_flagged(text, quality, value_c):
    reading = reading_of(text)
    assert reading.quality is quality
    assert reading.value == pytest.approx(float("nan") if value_c is None else value_c, nan_ok=True)


def test_the_simulator_has_the_crc_of_a_chip_at_power_on():
    assert crc8(bytes.fromhex("50 05 4b 46 7f ff 0c 10")) == 0x1C


def test_plain_files_on_two_buses_with_a_sensor_that_comes_and_goes(tmp_path):
    def plug(sensor_id):
        (tmp_path / sensor_id).mkdir()
        (tmp_path / sensor_id / "w1_slave").write_text(slave(WARM, 23125), encoding="ascii")

    for bus in ("w1_bus_master1", "w1_bus_master2"):
        (tmp_path / bus).mkdir()
    (bulk := tmp_path / "w1_bus_master1" / "therm_bulk_read").write_bytes(b"0\n")
    string = OneWireString(Sysfs(tmp_path), str(tmp_path), IDS, SystemClock())
    with pytest.raises(InstrumentError, match="none of the rig file's sensors"):
        string.identify()
    plug(IDS["D1"])
    plug("28-0000000000ff")
    first = read_to_the_end(string)
    assert (first["D1"].value, first["D2"].quality) == (23.125, Quality.NO_REPLY)
    assert "28-0000000000ff" in string.on_the_bus
    assert bulk.read_bytes() == b"trigger\n"
    assert "w1_bus_master2" in string.bulk_problem
    assert not list((tmp_path / "w1_bus_master2").iterdir())
    plug(IDS["D2"])
    assert read_to_the_end(string)["D2"].value == 23.125


def test_a_missing_bus_names_its_cure(tmp_path):
    with pytest.raises(InstrumentError, match="dtoverlay"):
        OneWireString(Sysfs(tmp_path / "none"), "none", IDS, SystemClock()).read()


class Kernel:
    """One conversion at a time, as on a parasite-powered bus, and no right to trigger."""

    def __init__(self, conversion_s=0.0):
        self.now_c, self.waiting, self.hung = 10, {}, None
        self.released = threading.Event()
        self._conversion_s, self._bus = conversion_s, threading.Lock()

    def names(self):
        return [*IDS.values(), "w1_bus_master1"]

    def write(self, path, data):
        raise PermissionError(13, "Permission denied")

    def read(self, path):
        if path.endswith("therm_bulk_read"):
            return "1\n" if self.waiting else "0\n"
        sample_c = self.waiting.pop(path.split("/")[0], self.now_c)
        if self.hung and path.startswith(self.hung):
            self.released.wait(20)
        with self._bus:
            time.sleep(self._conversion_s)
        return slave(WARM, 1000 * sample_c)


def string_on(kernel, folder):
    return OneWireString(kernel, str(folder), IDS, SystemClock())


def test_samples_left_by_an_earlier_bulk_conversion_are_not_believed(tmp_path):
    kernel = Kernel()
    kernel.waiting = dict.fromkeys(IDS.values(), 3)
    string = string_on(kernel, tmp_path)
    assert {reading.value for reading in read_to_the_end(string).values()} == {10}
    assert "Permission denied" in string.bulk_problem


def test_a_slow_sweep_is_awaited_in_spells_and_is_fresh(tmp_path, monkeypatch):
    monkeypatch.setattr(onewire, "SPELL_S", 0.2)
    kernel = Kernel(0.06)
    string = string_on(kernel, tmp_path)
    with pytest.raises(StillReading):
        string.read()
    time.sleep(1.2)  # Nobody waits for this sweep, so it must not pass for a later one.
    kernel.now_c = 11
    assert {reading.value for reading in read_to_the_end(string).values()} == {11}


def test_a_hung_sensor_is_flagged_and_its_late_answer_is_dropped(tmp_path, monkeypatch):
    monkeypatch.setattr(onewire, "SPARE_S", 0.7)
    monkeypatch.setattr(onewire, "EACH_S", 0)
    kernel = Kernel()
    kernel.hung = IDS["D3"]
    string = string_on(kernel, tmp_path)
    for _ in range(2):
        readings = read_to_the_end(string)
        assert [name for name, reading in readings.items() if reading.quality] == ["D3"]
    kernel.now_c = 12
    kernel.released.set()
    time.sleep(0.2)
    assert read_to_the_end(string)["D3"].value == 12
