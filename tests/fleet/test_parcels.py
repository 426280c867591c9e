"""A node's store and a centre's, with every mishap between them that a seed can think of."""

import random

import numpy as np
import pytest
import zstandard

from analytics.alarms.book import AlarmBook
from analytics.alarms.orders import obey
from historian import tidying
from historian.fleet.messages import MAX_BYTES, Parcel, Piece, State, Unreadable
from historian.importing import Importing
from historian.packing import Scans
from nasos.fleet.link import PART_BYTES, Assembly, parts_of
from plant.alarms import Act
from plant.keeping import Retention
from plant.samples import Batch
from plant.tags import Tag
from plant.times import DAY
from plant.units import PLAIN
from tests.fleet.pairs import SOURCES, START
from tests.fleet.stores import journal, stored_scans
from tests.outputs.alarms import finding


@pytest.mark.parametrize("pair", range(8), indirect=True)
def test_whatever_happens_the_centre_gets_each_scan_and_event_once(pair):
    steps = [
        *[pair.measure, pair.exchange] * 5,
        *[lambda: pair.exchange(arrives=False), lambda: pair.exchange(is_answered=False)] * 2,
        *[lambda: pair.node.store.seal()] * 3,
        *[pair.seal_one_source] * 4,
        pair.compact,
        pair.centre.save,
        lambda: pair.restart(pair.node),
        lambda: pair.restart(pair.centre, restored=pair.dice.random() < 0.5),
    ]
    for _ in range(100):
        pair.dice.choice(steps)()
    pair.measure()
    pair.settle()
    assert stored_scans(pair.centre.folder) == stored_scans(pair.node.folder) != {}
    assert journal(pair.centre.folder) == journal(pair.node.folder) != {}
    standing = (side.store.standing_alarms()[0] for side in (pair.centre, pair.node))
    assert len({tuple((a.state, a.active, a.raised_at) for a in own) for own in standing}) == 1


def test_a_restored_node_loses_nothing_that_the_centre_had_and_repeats_nothing(pair):
    pair.measure()
    pair.settle()
    pair.node.save()
    pair.measure()
    pair.settle()
    before = stored_scans(pair.node.folder)
    pair.restart(pair.node, restored=True)
    pair.measure()
    pair.settle()
    assert stored_scans(pair.centre.folder) == before | stored_scans(pair.node.folder) != before


def test_an_import_follows_and_retention_waits_for_it(pair):
    pair.settle()
    times = START + np.arange(0, 5 * DAY, DAY / 20)
    with Importing(pair.node.folder) as importing:
        importing.add(Tag("ps1.w", PLAIN, "recorded"), times, times, np.zeros(100, np.uint8))
        importing.finish({"ps1.w": DAY / 20})

    def expire():
        today = int(START // DAY) + 9
        list(tidying.expire(pair.node.writer, Retention(1, 1), today, {}, is_fed=False))
        return len(stored_scans(pair.node.folder))

    assert expire() == 100
    pair.settle()
    assert expire() < 100 == len(stored_scans(pair.centre.folder))


def test_the_newest_scans_do_not_wait_behind_the_backlog(pair):
    pair.settle()
    for _ in range(10):
        pair.measure()
    pair.node.store.seal()
    pair.node.store.commit([Batch(SOURCES[1], START + 400 * DAY, 0, np.array([7.0]))], [])
    pair.exchange()
    assert START + 400 * DAY in {time for _, time, _ in stored_scans(pair.centre.folder)}
    assert pair.outgoing.owed_scans > 50


@pytest.mark.parametrize("meanwhile", ["nothing", "returns", "worsens", "closes"])
def test_an_old_order_does_not_acknowledge_what_nobody_has_seen(meanwhile):
    book = AlarmBook()
    seen = book.report(finding(priority="low"), 1).alarm
    order = AlarmBook([seen]).acknowledge(seen, Act(2, "dispatcher"))
    if meanwhile == "worsens":
        book.report(finding(priority="high"), 3)
    elif meanwhile != "nothing":
        returned = book.clear("hot", 3).alarm
        book.report(finding(priority="low"), 4) if meanwhile == "returns" else book.acknowledge(
            returned, Act(4)
        )
    change = obey(book, order)
    assert (change and (change.event, change.user)) == (
        ("acknowledged", "dispatcher") if meanwhile == "nothing" else None
    )


def test_parts_that_are_lost_are_filled_in_by_a_repeat():
    data = random.Random(1).randbytes(3 * PART_BYTES + 1)
    parts, assembly = parts_of("00" * 8, data), Assembly()
    assert [assembly.add(part) for part in (parts[0], parts[2], parts[3], parts[0])] == [None] * 4
    assert assembly.add(parts[1]) == data


def parcel_with(times, statuses):
    parcel = Parcel(identity="a", id="b", pieces=[Piece(source=1, scans=1, width=1)])
    return parcel.with_scans(
        [Scans(np.array(times), np.ones((1, 1)), np.array([statuses], np.uint8))]
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "damaged"),
        (parcel_with([1.0], [0])[:-1] + b"x", "damaged"),
        (zstandard.compress(bytes(MAX_BYTES + 1)), "over 64 MB"),
        (zstandard.compress(b'{"identity": "a", "id": "b", "version": 2}'), "Upgrade the centre"),
        (State(identity="a", time=1, layout="").packed(), '"id" is not understood'),
        (parcel_with([1.0, 2.0], [0]), "do not fit"),
        (parcel_with([np.nan], [0]), "out of range"),
        (parcel_with([1.0], [255]), "status"),
    ],
    ids=range(8),
)
def test_a_bad_message_is_refused_with_its_cause(data, message):
    with pytest.raises(Unreadable, match=message):
        list(Parcel.unpacked(data).scans())
