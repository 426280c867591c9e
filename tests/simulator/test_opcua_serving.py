"""The simulator's OPC UA server, read by the collector."""

import time

import pytest
from pytest import approx

from plant.errors import NasosError
from simulator.feed import Feed
from simulator.instruments import Instruments
from simulator.scenarios import Scenario
from simulator.serve import serving
from tests.support.collecting import collecting
from tests.support.programs import free_port, until
from tests.support.sites import make_site

POINTS = {
    "ps1.p1.running": {"node": "ns=4;i=7", "bit": 3},
    "ps1.p1.power": {"node": "nsu=urn:plc;s=Meter", "index": 2, "unit": "kW"},
    "ps1.p1.flow": {
        "node": "ns=3;s=Flow",
        "unit": "l/s",
        "loop": {"raw": [0, 27648], "range": [0, 800]},
    },
}


def feed_of(site):
    return Feed(Instruments(site, Scenario()), Scenario(), time.time())


async def test_it_serves_nodes_except_while_the_link_is_dead():
    link = {"url": f"opc.tcp://127.0.0.1:{free_port()}", "timeout": "1 s"}
    devices = {"plc": {"opcua": link, "every": "100 ms", "points": POINTS}}
    site = make_site(devices=devices)
    feed = feed_of(site)
    async with serving(site, feed), collecting(devices) as run:
        await until(lambda: len(set(run.values("p1.flow"))) > 1)
        found = [run.latest(tag.removeprefix("ps1."))[0] for tag in POINTS]
        assert found == approx([1, 479e3, 0.5056], rel=0.03)
        feed.silences = lambda device: True
        assert "no answer" in await until(lambda: run.faults.get("plc"))
        count = len(run.values("p1.flow"))
        del feed.silences
        await until(lambda: not run.faults.get("plc") and len(run.values("p1.flow")) > count)


@pytest.mark.parametrize(
    ("link", "place", "message"),
    [
        ({"opcua": {"url": "opc.tcp://plc.invalid"}}, {"node": "i=1"}, "stays on this machine"),
        ({"modbus": {"serial": "COM99"}}, {"address": 0}, "on the serial port COM99"),
    ],
)
async def test_it_serves_loopback_only(link, place, message):
    site = make_site(devices={"plc": link | {"points": {"ps1.p1.running": place}}})
    with pytest.raises(NasosError, match=message):
        async with serving(site, feed_of(site)):
            pass
