"""What a new user meets first: the help, and the wrong file in the wrong place."""

import pytest

from trtlab.cli.app import COMMANDS

NAMES = [name for names in COMMANDS.values() for name in names]


@pytest.fixture
def examples(trtlab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trtlab("init")
    trtlab("init", "--kind", "sizing")
    (tmp_path / "log.csv").write_text("time,power\n0,0\n", encoding="utf-8")


def test_the_overview_has_every_command_under_its_heading(trtlab):
    lines = trtlab("--help").out.splitlines()
    starts = [line.split()[0] for line in lines if line.startswith("  ") and line[2] != " "]
    assert starts == NAMES
    assert lines[lines.index("Laboratory:") + 1].startswith("  calibrate")


@pytest.mark.parametrize("name", NAMES)
def test_help_shows_no_python(trtlab, name):
    outcome = trtlab(name, "--help")
    assert outcome.status == 0 and outcome.out.startswith(f"Usage: trtlab {name} ")
    assert not any(mark in outcome.out for mark in ("<", "{", "None", "False"))


def test_help_says_what_must_be_typed(trtlab):
    text = trtlab("run", "--help").out
    assert text.startswith("Usage: trtlab run SITE --out FILE [OPTIONS]")
    assert "--speed N " in text and "--sim  " in text and "[default: 0]" in text


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("plan rig.toml", "rig.toml: this looks like a rig file. Give the site file"),
        ("plan field.toml", "field.toml: this looks like a field file. Give the site file"),
        ("size site.toml", "site.toml: this looks like a site file. Give the field file"),
        ("run site.toml --rig site.toml --out r.trt", "like a site file. Give the rig file"),
        ("analyze site.toml --site log.csv", "log.csv: this is a log. Give a .toml file"),
        ("analyze site.toml", "site.toml: this holds settings, not readings"),
        ("init --kind lab", "Name a new folder: trtlab init FOLDER --kind lab"),
    ],
)
def test_a_file_in_the_wrong_place_is_named_for_what_it_is(trtlab, examples, command, message):
    outcome = trtlab(*command.split())
    assert outcome.status == 2 and message in outcome.err
