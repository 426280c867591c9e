"""The subscriber against Mosquitto."""

import asyncio
import json
import math
import time
from types import SimpleNamespace

import pytest
import trustme

from collector.mqtt.inbox import MAX_WAITING, Inbox
from tests.support.collecting import collecting
from tests.support.programs import until

POINTS = {
    "ps1.upper_level": {"topic": "ps1/outlet", "unit": "cm"},
    "ps1.lower_level": {"topic": "ps1/levels", "field": "level", "time_field": "ts", "unit": "m"},
}


def logger(broker, **link):
    return {
        "logger": {"mqtt": {"host": "127.0.0.1", "port": broker.port, **link}, "points": POINTS}
    }


async def test_it_waits_for_the_broker_and_outlives_its_restart(mosquitto, caplog):
    async with collecting(logger(mosquitto)) as run:
        for level in (120, 130):
            await until(lambda: "connection refused" in run.faults.get("logger", ""))
            mosquitto.start()
            await until(lambda: not run.faults)
            mosquitto.publish("ps1/outlet", str(level))
            assert (await run.next("upper_level"))[0] == pytest.approx(level / 100)
            mosquitto.stop()
    assert [record.levelname for record in caplog.records].count("WARNING") == 2


async def test_dated_readings_wait_at_the_broker_while_nasos_is_away(mosquitto):
    mosquitto.start().publish("ps1/outlet", "100", "--retain")
    async with collecting(logger(mosquitto)) as run:
        assert math.isnan((await run.next("upper_level"))[2].time)
    sent = round(time.time() - 10)
    mosquitto.publish("ps1/outlet", "555")
    mosquitto.publish("ps1/levels", json.dumps({"level": 7, "ts": sent}))
    mosquitto.stop()
    mosquitto.start()
    async with collecting(logger(mosquitto)) as run:
        await until(lambda: run.samples("lower_level") and run.samples("upper_level"))
    assert [(value, batch.time) for value, _, batch in run.samples("lower_level")] == [(7, sent)]
    assert [value for value, *_ in run.samples("upper_level")] == [1]


async def test_login(mosquitto, caplog):
    mosquitto.start(f"password_file {mosquitto.password_file('nasos', 'suv-2026')}")
    mosquitto.publish("ps1/outlet", "100", "--retain", "-u", "nasos", "-P", "suv-2026")
    async with collecting(logger(mosquitto, username="nasos", password="suv-2025")) as run:
        assert "refused the login" in await until(lambda: run.faults.get("logger"))
    assert "suv-" not in caplog.text
    async with collecting(logger(mosquitto, username="nasos", password="suv-2026")) as run:
        assert (await run.next("upper_level"))[0] == 1


async def test_tls_checks_the_broker_and_shows_a_certificate(mosquitto, tmp_path):
    authority = trustme.CA()
    pems = {
        "ca": authority.cert_pem,
        "stranger": trustme.CA().cert_pem,
        "broker": authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem,
        "client": authority.issue_cert("nasos.example").private_key_and_cert_chain_pem,
    }
    for name, pem in pems.items():
        pem.write_to_path(tmp_path / name)
    ca, stranger, broker, client = (str(tmp_path / name) for name in pems)
    mosquitto.start(
        "allow_anonymous true",
        "require_certificate true",
        f"cafile {ca}",
        f"certfile {broker}",
        f"keyfile {broker}",
    )
    mosquitto.publish(
        "ps1/outlet", "100", "--retain", "--cafile", ca, "--cert", client, "--key", client
    )
    async with collecting(logger(mosquitto, tls={"ca": stranger, "certificate": client})) as run:
        assert "certificate verify failed" in await until(lambda: run.faults.get("logger"))
    async with collecting(logger(mosquitto, tls={"ca": ca, "certificate": client})) as run:
        assert (await run.next("upper_level"))[0] == 1


async def scripted_broker(granted):
    """Answers one subscription with these codes, which Mosquitto's files cannot make it do."""

    async def serve(reader, writer):
        await reader.read(1000)
        writer.write(b"\x20\x02\x00\x00")
        request = await reader.read(1000)
        writer.write(b"\x90\x04" + request[2:4] + granted)
        await reader.read(1000)
        writer.close()

    server = await asyncio.start_server(serve, "127.0.0.1", 0)
    return server, SimpleNamespace(port=server.sockets[0].getsockname()[1])


async def test_a_refused_subscription_is_named():
    server, broker = await scripted_broker(b"\x00\x80")
    async with server, collecting(logger(broker)) as run:
        assert "refused the subscription to ps1/levels" in await until(
            lambda: run.faults.get("logger")
        )


async def test_a_stop_reads_what_the_broker_has_handed_over(mosquitto):
    mosquitto.start().publish("ps1/outlet", "100", "--retain")
    backlog = [{"level": 1, "ts": 1_700_000_000 + second} for second in range(3500)]
    async with collecting(logger(mosquitto)) as run:
        await run.next("upper_level")
        mosquitto.publish("ps1/levels", json.dumps(backlog))
        while len(run.batches) < 2:
            await asyncio.sleep(0)
        assert len(run.batches) < len(backlog)
    assert len(run.samples("lower_level")) == len(backlog)


def test_a_flood_is_cut_off_and_said_once(caplog):
    waiting, emitted = Inbox("the broker"), []
    for _ in range(MAX_WAITING + 50):
        waiting.add(iter(["batch"]))
    waiting.flush(emitted.append)
    assert len(emitted) == MAX_WAITING
    assert ["messages are lost" in message for message in caplog.messages] == [True]
