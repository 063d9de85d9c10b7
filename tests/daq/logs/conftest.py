import pytest

from trtlab.daq.logs import read_log
from trtlab.errors import InputError
from trtlab.site.reading import parse
from trtlab.site.site import Site

BOREHOLE = "[borehole]\nlength_m = 100\nradius_m = 0.07\n[ground]\ntemperature_c = 12\n"


@pytest.fixture
def site_with():
    return lambda log="", tables="": parse(Site, f"{BOREHOLE}{tables}\n[log]\n{log}", "site.toml")


@pytest.fixture
def read(tmp_path, site_with):
    """Import text, bytes or a list of lines, with these lines under [log]."""

    def call(content, log="", tables=""):
        content = "\n".join(content) + "\n" if isinstance(content, list) else content
        path = tmp_path / "log.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_log(path, site_with(log, tables))

    return call


@pytest.fixture
def refusal(read):
    """The message with which such a log is refused."""

    def call(*arguments, **keywords):
        with pytest.raises(InputError) as caught:
            read(*arguments, **keywords)
        assert "log.csv: " in str(caught.value)
        return str(caught.value)

    return call
