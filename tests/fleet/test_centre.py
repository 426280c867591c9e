"""A centre and a node in one loop, with Mosquitto between them and stand-ins for their services."""

import asyncio
import time
from concurrent.futures import Future
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from types import SimpleNamespace

import pytest

from analytics.alarms.troubles import Trouble
from analytics.live import LiveState
from api import following
from api.outage import Outage
from collector.mqtt.client import PartingClient
from historian.archive import Archive
from historian.fleet.incoming import Incoming
from historian.fleet.messages import Names, State
from historian.fleet.outgoing import Outgoing
from historian.schema import StoreError
from nasos.fleet import reporting, store_thread
from nasos.fleet.centre import Centre
from nasos.fleet.link import Link
from nasos.fleet.members import Members
from nasos.fleet.node import Node
from nasos.fleet.pace import AIM, Pace
from plant.alarms import Act
from plant.errors import NasosError
from plant.fleet import IDS_PER_NODE, NodeEntry, Role
from plant.parts import site_for
from plant.times import DAY
from tests.fleet.pairs import Side
from tests.outputs.alarms import finding
from tests.support.programs import until
from tests.support.sites import make_site


class Service:
    def __init__(self, side, site):
        self.side, self.site, self.book = side, site, side.book
        self.live, self.archive = LiveState(site, [], 0), Archive(side.folder)
        self.recorder = SimpleNamespace(fault=None, samples_forwarded=0, add_changes=self._add)

    def _add(self, changes):
        if changes:
            self.side.store.commit([], changes)
        (done := Future()).set_result(None)
        return done

    async def enter(self, changes):
        self._add(changes)


class Both:
    def __init__(self, folder, port, every):
        site, self.told = make_site(fleet={"host": "127.0.0.1", "port": port, "every": every}), []
        self.there = Service(Side(folder / "node"), site_for(site, Role()))
        self.here = Service(Side(folder / "centre"), site_for(site, Role(is_centre=True)))
        self.node = Node(self.there)
        self.centre = Centre(self.here, self.told.extend, lambda: asyncio.sleep(0))

    async def alarm(self, time):
        """As the centre has it."""
        await self.there.enter(changes := [self.there.book.report(finding(), time)])
        self.node.tick(changes)
        return (await until(self.here.book.standing))[0]

    def alarms_of_the_centre(self):
        _, rules = self.centre.watch(self.here.site, [])
        excess = rules.excess(None, None)[:, 0]
        return [c.message_key for c, own in zip(rules.conditions, excess, strict=True) if own > 0]


@pytest.fixture
def both(tmp_path, mosquitto, monkeypatch):
    monkeypatch.setattr(following, "LOOK_PERIOD", 0.02)

    @asynccontextmanager
    async def running(every="100 ms"):
        both = Both(tmp_path, mosquitto.start().port, every)
        tasks = [asyncio.create_task(own.run()) for own in (both.centre, both.node)]
        try:
            await until(lambda: both.node.tick([None]) or both.centre.health())
            yield both
            assert not any(task.done() for task in tasks)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)
            both.here.side.close()
            both.there.side.close()

    return running


async def test_an_alarm_and_its_acknowledgement_do_not_wait_for_the_next_sending(both):
    async with both("1 h") as fleet:
        alarm = await fleet.alarm(time.time())
        await fleet.here.enter([fleet.here.book.acknowledge(alarm, Act(time.time()))])
        await until(lambda: fleet.there.book.find("hot").state == "acknowledged")


async def test_an_alarm_follows_at_once_on_a_parcel_that_had_to_be_repeated(both, monkeypatch):
    monkeypatch.setattr(reporting, "USUAL_PATIENCE", 0.2)
    lost, usual = [], Centre._take_part
    monkeypatch.setattr(Centre, "_take_part", lambda *part: lost.append(part))
    async with both("1 h") as fleet:
        await until(lambda: lost)
        alarm, before = asyncio.create_task(fleet.alarm(time.time())), len(lost)
        await until(lambda: len(lost) > before + 1)
        monkeypatch.setattr(Centre, "_take_part", usual)
        assert (await alarm).id == IDS_PER_NODE + 1


@pytest.mark.parametrize("ahead", [-400 * DAY, 400 * DAY])
async def test_a_wrong_clock_is_an_alarm_and_neither_mutes_nor_lengthens_a_shelf(
    both, monkeypatch, ahead
):
    clock = SimpleNamespace(monotonic=time.monotonic, time=lambda: time.time() + ahead)
    monkeypatch.setattr(reporting, "time", clock)
    async with both() as fleet:
        began, alarm = time.time(), await fleet.alarm(clock.time())
        assert [change.time for change in fleet.told] == [pytest.approx(began, abs=60)]
        assert fleet.alarms_of_the_centre() == ["fleet.clock"]
        await fleet.here.enter([fleet.here.book.shelve(alarm, Act(began), 3600)])
        end = await until(lambda: fleet.there.book.find("hot").shelved_until)
        assert end == pytest.approx(began + ahead + 3600, abs=60)


async def test_an_old_event_is_told_only_if_its_alarm_still_calls(both):
    async with both() as fleet:
        book, then = fleet.there.book, time.time() - 3 * DAY
        past = [book.report(finding(), then), book.clear("hot", then + 1)]
        await fleet.there.enter([*past, book.report(finding(), then + 2)])
        await until(lambda: fleet.told)
        assert [change.time for change in fleet.told] == [then + 2]


async def test_a_reload_while_a_parcel_is_being_stored_hides_no_alarm(both, monkeypatch):
    def store(incoming, parcels, usual=Incoming.store):
        if any(parcel.changes for _, parcel in parcels):
            site = fleet.here.site
            fleet.here.site = replace(site, fleet=replace(site.fleet, cut_off_after=99))
            time.sleep(0.2)
        return usual(incoming, parcels)

    async with both() as fleet:
        monkeypatch.setattr(Incoming, "store", store)
        assert (await fleet.alarm(time.time())).id == IDS_PER_NODE + 1


async def test_an_acknowledgement_that_crosses_the_alarms_return_is_not_kept(both, monkeypatch):
    loop = asyncio.get_running_loop()

    async def acknowledge():
        await fleet.here.enter([fleet.here.book.acknowledge(seen, Act(began + 3))])

    def store(incoming, parcels, usual=Incoming.store):
        outcomes = usual(incoming, parcels)
        if any(parcel.changes for _, parcel in parcels):
            asyncio.run_coroutine_threadsafe(acknowledge(), loop).result()
        return outcomes

    async with both() as fleet:
        seen, book = await fleet.alarm(began := time.time() - 9), fleet.there.book
        monkeypatch.setattr(Incoming, "store", store)
        await fleet.there.enter([book.clear("hot", began + 1), book.report(finding(), began + 2)])
        await until(lambda: fleet.here.book.standing()[0].raised_at == began + 2)
        (stored,), _ = fleet.here.side.store.standing_alarms()
        assert (stored.state, stored.raised_at) == ("unacknowledged", began + 2)


def failing(error):
    def fail(*_):
        raise error

    return fail


async def test_the_centre_says_that_its_disk_is_full_or_that_it_refuses_parcels(both, monkeypatch):
    monkeypatch.setattr(store_thread, "RETRY", 0.02)
    monkeypatch.setattr(reporting, "LEAST_PATIENCE", 0)
    async with both() as fleet:
        with monkeypatch.context() as faults:
            faults.setattr(Incoming, "_copy", failing(StoreError("full")))
            alarm = asyncio.create_task(fleet.alarm(time.time()))
            await until(lambda: fleet.centre.troubles().get(Trouble.RECORDING) == "full")
            faults.setattr(Incoming, "_copy", failing(ValueError("odd")))
            await until(lambda: fleet.alarms_of_the_centre() == ["fleet.unstored"])
        await alarm
        assert not any(fleet.centre.troubles().values()) and not fleet.alarms_of_the_centre()


async def test_an_order_is_kept_until_the_node_has_it_on_its_disk(both):
    async with both() as fleet:
        alarm, fleet.there.recorder.fault = await fleet.alarm(time.time()), "full"
        await fleet.here.enter([fleet.here.book.acknowledge(alarm, Act(time.time()))])
        await until(lambda: fleet.there.book.find("hot").state == "acknowledged")
        await asyncio.sleep(1)
        assert fleet.centre.health()[0].waiting_orders == 1
        fleet.there.recorder.fault = None
        await until(lambda: fleet.centre.health()[0].waiting_orders == 0)


async def test_a_fault_of_our_own_does_not_end_the_service(both, monkeypatch):
    monkeypatch.setattr(following, "RETRY", 0.1)
    async with both() as fleet:
        with monkeypatch.context() as faults:
            faults.setattr(Outgoing, "due", failing(KeyError()))
            await until(lambda: fleet.node.troubles()[Trouble.FLEET] == "KeyError.")
        await fleet.alarm(time.time())


async def test_a_node_that_leaves_the_fleet_no_longer_misses_the_broker(both, mosquitto):
    async with both() as fleet:
        mosquitto.stop()
        await until(lambda: fleet.node.troubles()[Trouble.FLEET])
        fleet.there.site = replace(fleet.there.site, fleet=None)
        await until(lambda: not fleet.node.troubles()[Trouble.FLEET])


async def test_a_stop_that_the_library_swallows_while_connecting_still_ends_the_link(
    mosquitto, monkeypatch
):
    async def subscribe(*_):
        task.cancel()
        with suppress(asyncio.CancelledError):
            await asyncio.sleep(1)

    monkeypatch.setattr(PartingClient, "subscribe", subscribe)
    fleet = make_site(fleet={"host": "127.0.0.1", "port": mosquitto.start().port}).fleet
    task = asyncio.create_task(Link(fleet, "a", Outage("")).keep([], print))
    await until(task.done)
    assert task.exception() is None


@pytest.mark.parametrize(
    ("claimed", "known", "is_copy"), [("b", "ab", True), ("a", "ab", False), ("b", "b", False)]
)
def test_a_copied_folder_does_not_take_the_place_of_a_silent_node(claimed, known, is_copy):
    members = Members([NodeEntry(1, "same", "a", ("a",))])
    state = State(identity="same", time=0, layout="", names=Names(stations=[claimed], tags=[]))
    if is_copy:
        with pytest.raises(NasosError, match="is a copy"):
            members.hear("new", state, known, 1000, 15)
    else:
        assert members.hear("new", state, known, 1000, 15).entry.name == "new"


@pytest.mark.parametrize("samples_a_second", [500, 5000, 50_000])
def test_a_parcel_of_backlog_takes_seconds_on_any_link(samples_a_second):
    pace = Pace()
    for speed in [10**6] * 12 + [samples_a_second] * 2:
        pace.note(seconds := 1 + pace.samples / speed, was_full=True)
    assert AIM / 2 < seconds <= 2 * AIM
