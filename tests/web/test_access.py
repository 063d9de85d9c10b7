"""Flask's test client opens no socket, so other addresses here are only words."""

import socket
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.web.runs import make_run
from trtlab.web.app import create_app

TOKEN = "a-long-enough-token"
PAGES = ("/", "/runs/1", "/runs/1/history.json", "/runs/1/export.csv", "/metrics", "/size")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return make_run(tmp_path_factory.mktemp("runs") / "a.trt", hours=1)


@pytest.fixture
def no_listening(monkeypatch):
    monkeypatch.delenv("TRTLAB_TOKEN", raising=False)
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it listened"))


@pytest.mark.parametrize(
    ("host", "status"),
    [
        *((host, 200) for host in ("localhost:8750", "127.0.0.1", "[::1]:8750")),
        *((host, 403) for host in ("example.invalid", "127.0.0.1.invalid", "localhost.invalid:80")),
    ],
)
def test_on_loopback_foreign_names_are_refused(run, host, status):
    response = create_app([run]).test_client().get("/metrics", headers={"Host": host})
    assert response.status_code == status


def test_every_page_needs_the_token(run):
    client = create_app([run], "0.0.0.0", TOKEN).test_client()
    assert client.post("/size/result").status_code == 401
    for page in PAGES:
        for wrong in ({}, {"Authorization": "Bearer wröng"}, {"Authorization": "Bearer "}):
            response = client.get(page, headers=wrong, query_string={"token": "ü"})
            assert response.status_code == 401 and "North" not in response.text
        right = {"Authorization": f"Bearer {TOKEN}", "Host": "box.invalid"}
        with client.get(page, headers=right) as response:
            assert response.status_code == 200


def test_a_browser_trades_the_token_for_a_cookie(run):
    client = create_app([run], "0.0.0.0", TOKEN).test_client()
    response = client.get(f"/runs/1?token={TOKEN}")
    assert response.location == "/runs/1"
    assert "HttpOnly" in response.headers["Set-Cookie"]
    assert TOKEN not in response.headers["Set-Cookie"]
    assert client.get("/metrics").status_code == 200


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--host", "0.0.0.0"], "needs a token"),
        (["--host", "::"], "needs a token"),
        (["--host", ""], "needs a token"),
        (["--host", "0.0.0.0", "--token", ""], "12 to 200"),
        (["--token", "short"], "12 to 200"),
        (["absent.trt"], "no such file"),
    ],
)
def test_serve_refuses_before_it_listens(trtlab, no_listening, options, words):
    outcome = trtlab("serve", *options)
    assert outcome.status == 2 and words in outcome.err


def test_without_the_extra_serve_says_what_to_install(trtlab, no_listening, monkeypatch):
    monkeypatch.setitem(sys.modules, "waitress", None)
    outcome = trtlab("serve")
    assert outcome.status == 2 and 'pip install "trtlab[web]"' in outcome.err


def test_a_port_in_use_is_named(trtlab):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = trtlab("serve", "--port", taken.getsockname()[1])
    assert outcome.status == 2 and "another --port" in outcome.err


def test_the_command_serves_on_loopback(run):
    command = [sys.executable, "-m", "trtlab", "serve", run, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            url = server.stdout.readline().split()[1]
            assert url.startswith("http://127.0.0.1:")
            with build_opener(ProxyHandler({})).open(f"{url}runs/1/export.csv") as response:
                assert len(response.readlines()) == 7
        finally:
            server.terminate()
