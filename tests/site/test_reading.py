import codecs

import pytest

from trtlab.errors import InputError
from trtlab.files import new_file
from trtlab.launch.examples import example_text
from trtlab.site.reading import load, parse, to_toml
from trtlab.site.rig import Rig
from trtlab.site.site import Site

TEXT = example_text("slate", "site").replace("Slate block", "Ardésia 20 °C")


@pytest.mark.parametrize(
    "data",
    [
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.replace("\n", "\r").encode("cp1252"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    ],
    ids=["notepad", "code page", "powershell", "no mark", "big-endian"],
)
def test_a_site_reads_the_same_however_it_was_saved(tmp_path, data):
    (tmp_path / "site.toml").write_bytes(data)
    site = load(Site, tmp_path / "site.toml")
    assert site.name == "Ardésia 20 °C"
    assert site == parse(Site, TEXT, "")


def test_the_given_cases_load_and_survive_saving(cases):
    for name in ("slate", "coaxial-800", "linz", "ravensburg", "sandbox", "varennes", "rig"):
        kind = Rig if name == "rig" else Site
        loaded = load(kind, cases / f"{name}.toml")
        assert parse(kind, to_toml(loaded), name) == loaded


def test_a_huge_settings_file_is_refused_unread(tmp_path):
    (tmp_path / "site.toml").write_bytes(b"#" * 2_000_000)
    with pytest.raises(InputError, match="the limit is 1 MB"):
        load(Site, tmp_path / "site.toml")


@pytest.mark.parametrize("value", ["nan", "inf", "true", '"long"'])
def test_only_a_number_is_a_length(value):
    with pytest.raises(InputError, match=r"site.toml: \[borehole\] length_m"):
        parse(Site, f"[borehole]\nlength_m = {value}\nradius_m = 0.1", "site.toml")


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    with pytest.raises(InputError, match="cannot be written"), new_file(tmp_path / "x.csv") as part:
        part.write_text("half", encoding="utf-8")
        raise OSError(28, "No space left on device")
    assert not list(tmp_path.iterdir())


def test_a_name_may_hold_joiners_but_no_control_character():
    def named(name):
        return parse(
            Site, f'name = "{name}"\n[borehole]\nlength_m = 1\nradius_m = 0.1', "site.toml"
        )

    assert named(r"a\u200cb").name == "a\u200cb"
    with pytest.raises(InputError, match="visible characters"):
        named(r"a\u001bb")
