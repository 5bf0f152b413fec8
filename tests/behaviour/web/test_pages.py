"""`bevelsim serve`: the requests that the server refuses, and its start and end."""

import contextlib
import http.client
import json
import os
import signal
import socket
import time
from types import SimpleNamespace
from urllib.parse import urlsplit

import psutil
import pytest
from pages import phone, served, server
from playwright.sync_api import expect
from samples import SMALLEST, program

from bevelsim.kernels.parts import SOLVER, cache_folder
from bevelsim.web import serving


@pytest.fixture(scope="module")
def address():
    with served() as found:
        yield found


def request(address, path, body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request("GET" if body is None else "POST", path, body, headers)
    with contextlib.closing(connection):
        response = connection.getresponse()
        return response.status, response.read().decode()


def test_foreign_and_oversized_requests_are_refused(address):
    assert request(address, "/")[0] == 200
    assert request(address, "/", Host="example.invalid")[0] == 403
    assert request(address, "/api/set", "{}", Origin="http://example.invalid")[0] == 403
    assert request(address, "/api/set", "", **{"Content-Length": "9000000"})[0] == 413
    assert request(address, "/api/set", "[")[0] == 400


def test_no_path_in_a_request_is_opened(address, written):
    path = str(written(SMALLEST))
    shipped = {"source": "shipped", "shipped": "G35"}
    for body in ({"set": shipped | {"shipped": path}}, {"set": shipped, "trials": path}):
        status, text = request(address, "/api/advice", json.dumps(body))
        assert (status, json.loads(text)["field"] in ("shipped", "trials")) == (400, True)
    assert request(address, "/..%2Froutes.py")[0] == 404


def test_another_host_needs_its_token():
    with served("G35", "--host", "localhost") as address:
        token = urlsplit(address).query
        assert [request(address, path)[0] for path in ("/", "/api/start", "/?token=x")] == [403] * 3
        assert "G35" in request(address, f"/api/start?{token}")[1]


def test_a_port_that_is_taken_is_named(address):
    done = program("serve", "--port", urlsplit(address).port, "--no-browser")
    assert (done.returncode, "already in use" in done.stderr) == (2, True)


def test_the_address_of_each_adapter_is_printed(monkeypatch):
    adapters = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.168.1.7"}
    found = {name: [SimpleNamespace(family=socket.AF_INET, address=each)] for name, each in adapters.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: found)
    monkeypatch.setattr(psutil, "net_if_stats", dict)
    text = serving._announcement(serving._addresses("0.0.0.0", 80, "t"))
    assert (
        "docker0 at http://172.17.0.1:80/?token=t" in text
        and "wlan0 at http://192.168.1.7:80/?token=t" in text
    )
    assert "127.0.0.1" not in text


@pytest.mark.slow
def test_the_page_tells_of_the_compiling_and_ctrl_c_stops_it(tmp_path):
    with server(env=os.environ | {"BEVELSIM_CACHE": str(tmp_path)}, start_new_session=True) as process:
        try:
            address = process.stdout.readline().split()[-1]
            with phone(address) as page:
                page.goto(address)
                page.check("[value=shipped]")
                page.click("text=Use this set")
                expect(page.locator("#compiling")).to_be_visible()
                time.sleep(2)
                os.killpg(process.pid, signal.SIGINT)
                assert process.wait(60) == 0
            finished = {path.parent.name for path in tmp_path.glob("*/complete")}
            assert not finished >= {cache_folder(part).name for part in SOLVER}  # it did not wait for the end
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.slow
def test_only_two_jobs_run_at_once_and_they_end_with_the_server():
    job = json.dumps({"task": "design", "design": {"ratio": 3, "torque": 900, "speed": 1500}})
    with server() as process:
        try:
            address = process.stdout.readline().split()[-1]
            answers = [request(address, "/api/start_job", job) for _ in range(3)]
            assert [status for status, _ in answers] == [200, 200, 400]
            assert request(address, "/api/cancel_job", answers[0][1])[0] == 200
            assert "cancelled" in request(address, "/api/job", answers[0][1])[1]
            assert request(address, "/api/start_job", json.dumps({"task": "serve"}))[0] == 400
            children = psutil.Process(process.pid).children(recursive=True)
        finally:
            process.kill()

    def is_alive(child):
        with contextlib.suppress(psutil.NoSuchProcess):
            return child.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 90
    while any(map(is_alive, children)) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert children and not any(map(is_alive, children))
