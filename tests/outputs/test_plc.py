"""The register map, the Modbus server and the results on MQTT."""

import asyncio
import csv
import json
import logging
import math
import socket
import struct
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

import pytest
import trustme
from pytest import approx
from typer.testing import CliRunner

from analytics.alarms.troubles import Trouble
from api import following
from api.plc import modbus, registers, results
from api.plc.output import Plc
from collector import retrying
from collector.mqtt.publisher import keep_publishing
from nasos.cli import app
from plant.alarms import KINDS, Act
from plant.outputs import Outputs
from plant.signals import STATION_DERIVED, UNIT_DERIVED
from tests.outputs.alarms import finding
from tests.outputs.clients import mbpoll, mosquitto_sub
from tests.support.bench import NOON, WORKED_EXAMPLE, Bench
from tests.support.programs import free_port, listens, until
from tests.support.sites import site_document, write_site
from tests.test_manual import text

BLOCKS = {"ps1": 1, "ps1.p1": 2}
HEAD, HEAD_QUALITY = 428, 494


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    for module, name in (
        (modbus, "RETRY"),
        (retrying, "LONGEST_PAUSE"),
        (following, "LOOK_PERIOD"),
    ):
        monkeypatch.setattr(module, name, 0.05)
    monkeypatch.setattr(results, "STALL", math.inf)  # the bench has a clock of its own


@asynccontextmanager
async def serving(**plc):
    """A bench with the output beside it. `step` is a second of both."""
    bench = Bench(WORKED_EXAMPLE, plc=plc)
    bench.plc = Plc(bench, keep_publishing)
    bench.step = lambda *args: (bench.run(*args), bench.plc.tick([]))
    bench.trouble = lambda: bench.plc.troubles()[Trouble.PLC]
    bench.step(1)
    task = asyncio.create_task(bench.plc.run())
    try:
        yield bench
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


@asynccontextmanager
async def modbus_server(**settings):
    port = free_port()
    async with serving(modbus={"port": port, "blocks": BLOCKS} | settings) as bench:
        await until(lambda: listens(port))
        bench.port = port
        bench.poll = lambda *args, **own: asyncio.to_thread(mbpoll, port, *args, **own)
        yield bench


async def exchange(connection, request):
    """The reply, or None if the server hangs up."""
    reader, writer = connection
    writer.write(struct.pack(">HHHB", 7, 0, len(request) + 1, 255) + request)
    with suppress(EOFError, OSError):
        number, _, size, device = struct.unpack(">HHHB", await reader.readexactly(7))
        assert (number, device) == (7, 255)
        return await reader.readexactly(size - 1)
    return None


def read(first, count=1):
    return struct.pack(">BHH", 3, first, count)


def test_every_kind_and_signal_has_a_place_of_its_own_that_the_manual_gives():
    manual = text("plc.md")
    for places, names, most in (
        (registers.ALARM_BITS, KINDS, registers.MAX_KINDS),
        (registers.UNIT_SLOTS, UNIT_DERIVED, registers.MAX_SIGNALS),
        (registers.STATION_SLOTS, STATION_DERIVED, registers.MAX_SIGNALS),
    ):
        assert set(places) == set(names)
        assert len(set(places.values()) & set(range(most))) == len(places)
        assert [name for name, place in places.items() if f"{place} `{name}`" not in manual] == []
    assert registers.QUALITIES + registers.MAX_SIGNALS <= modbus.MAX_COUNT


def test_the_map_stays_when_units_come_go_and_move(tmp_path):
    def printed(units, blocks, form):
        document = site_document({key: {} for key in units}, plc={"modbus": {"blocks": blocks}})
        arguments = ["registers", str(write_site(tmp_path, document)), "--format", form]
        return CliRunner().invoke(app, arguments).stdout

    before = json.loads(printed(["p0", "p1"], BLOCKS | {"ps1.p0": 3}, "json"))["registers"]
    after = csv.DictReader(printed(["p1", "a"], {"ps1.a": 4} | BLOCKS, "csv").splitlines())
    kept = {row["name"]: row["address"] for row in before if "p0" not in row["name"]}
    assert kept.items() < {row["name"]: int(row["address"]) for row in after}.items()
    assert (kept["ps1.p1.head"], kept["ps1.p1.head.quality"]) == (HEAD, HEAD_QUALITY)
    rows = [line.split() for line in printed(["p1"], BLOCKS, "table").splitlines()]
    assert ["ps1.p1.active.cavitation", "408", "6", "bit"] in rows


async def test_values_with_their_quality():
    async with modbus_server() as bench:
        values = await bench.poll(420, "-t", "3:float", "-B", "-c", len(UNIT_DERIVED))
        assert values == approx(bench.values(*(f"p1.{s}" for s in registers.UNIT_SLOTS)), 1e-5)
        assert await bench.poll(222, "-t", "4:float", "-B") == [480]
        assert await bench.poll(HEAD_QUALITY - 1, "-c", 2) == [2, 1]
        assert await bench.poll(524) == [0]
        bench.step(10, {"p1.discharge_pressure": None})
        assert await bench.poll(HEAD_QUALITY) == [3]
        assert await bench.poll(HEAD, "-t", "4:float", "-B") == [values[4]]
        bench.step(1, {"p1.discharge_pressure": math.nan})
        assert await bench.poll(HEAD_QUALITY) == [4]
        assert math.isnan(*await bench.poll(HEAD, "-t", "4:float", "-B"))


@pytest.mark.parametrize(
    ("order", "expected"),
    [("ABCD", "c61c3c00"), ("CDAB", "3c00c61c"), ("BADC", "1cc6003c"), ("DCBA", "003c1cc6")],
)
async def test_orders_and_a_number_for_no_value(order, expected):
    async with modbus_server(order=order, no_value=-9999) as bench:
        static_lift = await bench.poll(224, "-c", 2)
        assert struct.pack(">HH", *map(int, static_lift)).hex() == expected


async def test_the_heartbeat_stops_with_the_analytics(monkeypatch):
    async with modbus_server() as bench:
        bench.step(1)
        bench.plc.tick([])
        assert (await bench.poll(0, "-c", 2), await bench.poll(400, "-c", 2)) == ([2, 0], [2, 2])
        monkeypatch.setattr(results, "STALL", -math.inf)
        assert await bench.poll(HEAD_QUALITY) == [3]


async def test_alarm_bits():
    async with modbus_server() as bench:
        book, act = bench.book, Act(NOON)
        book.report(finding("a", "medium", kind="cavitation", tag="ps1.p1"), NOON)
        book.acknowledge(book.report(finding("b", kind="oil"), NOON).alarm, act)
        book.shelve(book.report(finding("c", "critical", kind="rate"), NOON).alarm, act, 60)
        book.report(finding("d", kind="state"), NOON)
        book.clear("d", NOON)
        book.report(finding("e", "low", kind="limit", tag="ps1.flow"), NOON)
        book.report(finding("f", "critical", kind="storage", tag="storage"), NOON)
        assert await bench.poll(404, "-c", 10) == [3, 0, 0, 0, 64, 1, 0, 0, 64 + 4, 0]
        assert await bench.poll(204, "-c", 5) == [3, 0, 0, 0, 64 + 1]
        assert await bench.poll(4, "-c", 5) == [4, 0, 0, 0, 64 + 16 + 1]


async def test_writes_and_wrong_requests_are_refused():
    async with modbus_server() as bench:
        for table, values in (("4", [1]), ("4", [1, 2]), ("0", [1]), ("0", [1, 0])):
            assert "Illegal function" in await bench.poll(400, "-t", table, write=values)
        assert "Illegal data address" in await bench.poll(599, "-c", 2)
        connection = await asyncio.open_connection("127.0.0.1", bench.port)
        for request in (read(0, 0), read(0, 126), b"\x03", read(0) + b"\0"):
            assert await exchange(connection, request) == b"\x83\x03"
        assert await exchange(connection, read(65535, 125)) == b"\x83\x02"
        assert await exchange(connection, b"\x17" + bytes(11)) == b"\x97\x01"
        assert await exchange(connection, read(399, 3)) == bytes([3, 6, 0, 0, 0, 1, 0, 2])
        assert await exchange(connection, bytes(300)) is None
        connection[1].close()


async def test_the_allow_list(caplog):
    async with modbus_server(allow=["192.0.2.0/24"]) as bench:
        assert "failed" in await bench.poll(0)
    assert caplog.text.count("refuses 127.0.0.1") == 1


async def test_the_longest_silent_client_gives_way():
    async with modbus_server(max_connections=2, allow="127.0.0.0/8") as bench:
        clients = []
        for _ in range(3):
            clients.append(await asyncio.open_connection("127.0.0.1", bench.port))
            assert await exchange(clients[-1], read(0)) and await exchange(clients[0], read(0))
        assert [bool(await exchange(own, read(0))) for own in clients] == [True, False, True]
        for _, writer in clients:
            writer.close()


async def test_a_port_in_use_and_a_changed_site_file(caplog):
    caplog.set_level(logging.INFO, "nasos")
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        async with serving(modbus={"port": port, "blocks": BLOCKS}) as bench:
            assert "the port is in use" in await until(bench.trouble)
            holder.close()
            await until(lambda: not bench.trouble())
            connection = await asyncio.open_connection("127.0.0.1", port)
            moved = replace(bench.site.outputs.modbus, blocks={9: "ps1.p1"})
            bench.site = replace(bench.site, outputs=Outputs(modbus=moved))
            assert await exchange(connection, read(1801)) == bytes([3, 2, 0, 9])
            bench.site = replace(bench.site, outputs=Outputs())
            await until(lambda: not listens(port))
            assert await exchange(connection, read(0)) is None
            connection[1].close()
    assert [record.levelname for record in caplog.records] == ["WARNING", "INFO"]


async def test_results_on_mqtt_outlast_the_broker_and_retain_only_the_status(mosquitto, caplog):
    link = {"host": "127.0.0.1", "port": mosquitto.port, "topic": "w/n", "every": "250 ms"}
    async with serving(mqtt=link) as bench:
        for _ in range(2):
            cause = await until(lambda: bench.step(1) and bench.trouble())
            assert f"the broker 127.0.0.1:{mosquitto.port}" in cause
            await asyncio.to_thread(mosquitto.start)
            await until(lambda: not bench.trouble())
            bench.step(10, {"p1.power": None})
            heard = asyncio.create_task(
                asyncio.to_thread(mosquitto_sub, mosquitto.port, "w/n/#", count=6)
            )
            await until(lambda heard=heard: bench.step(1) and heard.done())
            await asyncio.to_thread(mosquitto.stop)
    status, *others = heard.result()
    assert status == (True, "w/n/status", "online")
    assert not any(is_retained for is_retained, _, _ in others)
    messages = {topic: json.loads(payload) for _, topic, payload in others}
    assert set(messages) == {"w/n/heartbeat", "w/n/results/ps1", "w/n/results/ps1/p1"}
    values = messages["w/n/results/ps1/p1"]["values"]
    assert values["head"] == {"value": bench["p1.head"].value, "unit": "m", "quality": "good"}
    assert values["input_power"] == {"value": 480, "unit": "kW", "quality": "stale"}
    assert messages["w/n/results/ps1"]["values"]["static_lift"]["value"] is None
    assert messages["w/n/heartbeat"]["active"] == ["communication"]
    assert [record.levelname for record in caplog.records if record.levelno > logging.INFO] == [
        "WARNING"
    ] * 2


async def test_login_tls_and_offline_at_a_clean_stop(mosquitto, tmp_path):
    authority, ca, own = trustme.CA(), tmp_path / "ca.pem", tmp_path / "broker.pem"
    authority.cert_pem.write_to_path(ca)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(own)
    passwords = mosquitto.password_file("pc", "right")
    mosquitto.start(f"password_file {passwords}", f"certfile {own}", f"keyfile {own}")
    link = {"host": "127.0.0.1", "port": mosquitto.port, "username": "pc", "tls": {"ca": str(ca)}}

    def status():
        options = "-u", "pc", "-P", "right", "--cafile", ca
        return asyncio.to_thread(mosquitto_sub, mosquitto.port, "nasos/status", *options)

    async with serving(mqtt=link | {"password": "wrong"}) as bench:
        assert "refused the login" in await until(bench.trouble)
    async with serving(mqtt=link | {"password": "right"}):
        assert (await status())[0][2] == "online"
    assert await status() == [(True, "nasos/status", "offline")]
