"""`nasos simulate`, read by programs that we did not write."""

import json
import re
import subprocess

import pytest
from pytest import approx

from tests.support.processes import Running, nasos
from tests.support.programs import free_port, listens, program, wait_for
from tests.support.sites import site_document, write_site

POINTS = {
    "ps1.p1.running": {"table": "coil", "address": 4},
    "ps1.p1.flow": {"address": 0, "type": "float32", "unit": "l/s"},
    "ps1.p1.power": {"address": 2, "type": "float32", "order": "CDAB", "unit": "kW"},
    "ps1.p1.speed": {
        "table": "input",
        "address": 10,
        "type": "int32",
        "scale": 0.01,
        "unit": "rpm",
    },
}


def site(folder, modbus_port, mqtt_port, host="127.0.0.1"):
    level = {"topic": "ps1/levels", "field": "forebay.level", "time_field": "ts", "unit": "cm"}
    devices = {
        "plc": {"modbus": {"host": host, "port": modbus_port, "device_id": 7}, "points": POINTS},
        "logger": {
            "mqtt": {"host": "127.0.0.1", "port": mqtt_port},
            "points": {"ps1.sump_level": level},
        },
    }
    return write_site(folder, site_document(devices=devices))


def mbpoll(port, *options):
    command = [program("mbpoll"), "-1", "-0", "-a", "7", "-p", str(port), *options, "127.0.0.1"]
    output = subprocess.run(command, capture_output=True, text=True).stdout
    return [float(value) for value in re.findall(r"^\[\d+\]:\s+(\S+)", output, re.MULTILINE)]


def subscribed(port):
    wait_for(lambda: listens(port))
    command = [program("mosquitto_sub"), "-h", "127.0.0.1", "-p", str(port), "-t", "ps1/levels"]
    return json.loads(subprocess.check_output([*command, "-C", "1", "-W", "30"]))


def test_mbpoll_and_mosquitto_sub_read_it(tmp_path):
    port, mqtt_port = free_port(), free_port()
    with Running("simulate", site(tmp_path, port, mqtt_port), awaited_port=port):
        assert mbpoll(port, "-t", "0", "-r", "4") == [1]
        assert mbpoll(port, "-t", "4:float", "-B", "-r", "0") == approx([505.6], rel=0.03)
        assert mbpoll(port, "-t", "4:float", "-r", "2") == approx([479], rel=0.03)
        assert mbpoll(port, "-t", "3:int", "-B", "-r", "10") == approx([145_000], rel=0.01)
        assert mbpoll(port, "-t", "4", "-r", "50") == []
        assert 15 < subscribed(mqtt_port)["forebay"]["level"] < 65


def test_it_uses_a_running_broker_and_a_dead_link_goes_silent(tmp_path, mosquitto):
    port = free_port()
    path = site(tmp_path, port, mosquitto.start().port)
    with Running("simulate", path, "--scenario", "dead-link", awaited_port=port):
        wait_for(lambda: mbpoll(port, "-t", "0", "-r", "4") == [])
        assert listens(port)
        assert set(subscribed(mosquitto.port)) == {"forebay", "ts"}


@pytest.mark.parametrize(
    ("host", "options", "message"),
    [
        ("plc.invalid", [], "stays on this machine"),
        ("127.0.0.1", ["--scenario", "trp"], 'Did you mean "trip"'),
    ],
)
def test_what_it_refuses(tmp_path, host, options, message):
    result = nasos("simulate", site(tmp_path, free_port(), free_port(), host), *options)
    assert result.returncode == 1
    assert message in result.stderr
