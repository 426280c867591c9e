"""The subscriber against Mosquitto."""

import asyncio
import json
import math
import time

import pytest
import trustme

from collector.faults import Faults
from collector.mqtt import inbox
from collector.mqtt.inbox import MAX_WAITING, Inbox
from collector.mqtt.publisher import keep_publishing
from plant.devices.common import Address
from plant.devices.mqtt import Broker
from plant.errors import NasosError
from tests.support.collecting import collecting
from tests.support.programs import until
from tests.support.relay import relay
from tests.support.sites import make_site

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


async def test_a_broker_that_stops_under_a_publisher_is_not_said_to_refuse_its_login(mosquitto):
    async def work(send):
        mosquitto.stop()
        await asyncio.sleep(0.2)
        await send([("results", b"1")])

    broker, faults = Broker(Address("127.0.0.1", mosquitto.start().port)), []
    task = asyncio.create_task(keep_publishing(broker, "id", "status", work, faults.append))
    await until(lambda: faults)
    task.cancel()
    await asyncio.wait([task])
    assert faults[0] == f"the connection to the broker {broker.address} was lost."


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


async def test_a_refused_subscription_is_named(mosquitto):
    mosquitto.start(*mosquitto.access_rules("ps1/outlet"))
    async with collecting(logger(mosquitto)) as run:
        cause = await until(lambda: run.faults.get("logger"))
        mosquitto.publish("ps1/outlet", "100")
        assert (await run.next("upper_level"))[0] == 1
    assert "refused the subscription to ps1/levels" in cause


def dated(level):
    return json.dumps({"level": level, "ts": 1_700_000_000 + level})


async def subscribed(run, times=1):
    await until(lambda: run.faults.health["logger"].connections == times)


async def test_a_persistent_session_loses_nothing_to_a_restart_of_the_broker(mosquitto):
    async with relay(mosquitto.start().port) as link, collecting(logger(link)) as run:
        await subscribed(run)
        mosquitto.publish("ps1/levels", dated(1))
        await run.next("lower_level")
        link.passes_up = link.passes_down = False
        mosquitto.publish("ps1/levels", dated(2))  # under way when the broker stops
        mosquitto.stop()
        mosquitto.start().publish("ps1/levels", dated(3))  # before Nasos is back
        link.mend()
        await subscribed(run, 2)
        mosquitto.publish("ps1/levels", dated(4))
        await until(lambda: 4 in run.values("lower_level"))
    assert run.values("lower_level") == [1, 2, 3, 4]


async def test_a_message_that_is_sent_again_for_a_lost_receipt_is_taken_once(mosquitto):
    async with relay(mosquitto.start().port) as link, collecting(logger(link)) as run:
        await subscribed(run)
        link.passes_up = False
        mosquitto.publish("ps1/levels", dated(1))
        await run.next("lower_level")
        link.mend()
        await subscribed(run, 2)
        mosquitto.publish("ps1/levels", dated(2))
        await until(lambda: 2 in run.values("lower_level"))
    assert link.down.count(dated(1).encode()) == 2
    assert run.values("lower_level") == [1, 2]


async def test_a_message_with_the_end_of_the_connection_on_its_heels(mosquitto, caplog):
    async with relay(mosquitto.start().port) as link, collecting(logger(link)) as run:
        await subscribed(run)
        link.passes_down, passed = False, len(link.down)
        mosquitto.publish("ps1/levels", dated(1))
        await until(lambda: dated(1).encode() in link.down)
        (client,) = link.open
        client.write(link.down[passed:])
        client.write_eof()
        link.passes_down = True
        await subscribed(run, 2)
    assert run.values("lower_level") == [1]
    assert [record.name for record in caplog.records] == ["nasos.collector"]


async def test_what_a_kill_leaves_unread_comes_again(mosquitto, monkeypatch):
    monkeypatch.setattr(inbox, "STEPS_PER_TURN", 1)
    async with relay(mosquitto.start().port) as link:
        async with collecting(logger(link)) as run:
            await subscribed(run)
            mosquitto.publish("ps1/levels", f"[{','.join(map(dated, range(500)))}]")
            while len(run.batches) < 100:
                await asyncio.sleep(0)
            link.passes_up = False  # as after a kill, the broker hears no more
        link.mend()
        async with collecting(logger(link)) as run:
            await until(lambda: len(run.batches) == 500)
    assert run.values("lower_level") == list(range(500))


async def test_messages_of_a_topic_that_left_the_site_block_nothing(mosquitto):
    devices = logger(mosquitto.start("allow_anonymous true", "max_inflight_messages 1"))
    async with collecting(devices) as run:
        await subscribed(run)
    mosquitto.publish("ps1/levels", dated(1))
    mosquitto.publish("ps1/levels", dated(2))
    devices["logger"]["points"] = {"ps1.lower_level": POINTS["ps1.lower_level"] | {"topic": "new"}}
    async with collecting(devices) as run:
        await subscribed(run)
        mosquitto.publish("new", dated(3))
        assert (await run.next("lower_level"))[0] == 3


async def test_a_new_password_keeps_the_session(mosquitto):
    async with collecting(logger(mosquitto.start(), username="nasos", password="old")) as run:
        await subscribed(run)
    mosquitto.publish("ps1/levels", dated(1))
    async with collecting(logger(mosquitto, username="nasos", password="new")) as run:
        assert (await run.next("lower_level"))[0] == 1


def test_two_links_that_would_put_each_other_out_are_refused():
    def device(tag, password):
        link = {"host": "127.0.0.1", "username": "nasos", "password": password}
        return {"mqtt": link, "points": {tag: POINTS[tag]}}

    devices = {"a": device("ps1.upper_level", "1"), "b": device("ps1.lower_level", "2")}
    with pytest.raises(NasosError, match=r"devices\.b\.mqtt: a reaches this broker as the same"):
        make_site(devices=devices)


async def test_a_stop_before_the_broker_answers_leaves_no_connection(mosquitto, caplog):
    async with relay(mosquitto.start().port) as link:
        link.passes_down = False
        async with collecting(logger(link)):
            await until(lambda: link.down)
        await until(lambda: not link.open)
    assert caplog.messages == []


async def test_a_new_site_forgets_the_devices_that_left_it_and_tells_of_a_new_cause(
    mosquitto, caplog
):
    faults = Faults()
    faults.failed("gone", "no answer")
    faults.failed("logger", "no answer")
    async with collecting(logger(mosquitto), faults):
        await until(lambda: faults.health["logger"].failures > 2)
    assert (list(faults), list(faults.health)) == (["logger"], ["logger"])
    assert ["refused" in message for message in caplog.messages] == [False, False, True]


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
    mosquitto.publish("ps1/levels", dated(7))
    async with collecting(logger(mosquitto)) as run:
        assert (await run.next("lower_level"))[0] == 7  # and the backlog does not come again


def test_a_flood_is_cut_off_and_said_once(caplog):
    waiting, emitted = Inbox("the broker"), []
    for _ in range(MAX_WAITING + 50):
        waiting.add(iter(["batch"]), may_drop=True)
    waiting.add(iter(["awaited by the broker"]), may_drop=False)
    waiting.flush(emitted.append)
    assert len(emitted) == MAX_WAITING + 1
    assert ["messages are lost" in message for message in caplog.messages] == [True]
