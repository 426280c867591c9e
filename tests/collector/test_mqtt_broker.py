"""The subscriber against Mosquitto."""

import json
import math
import time

import pytest
import trustme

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
