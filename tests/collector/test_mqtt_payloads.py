import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.alarms.book import AlarmBook
from analytics.alarms.monitor import Monitor
from analytics.live import LiveState
from collector.mqtt.topic_reader import TopicReader
from plant.quality import Status
from tests.support.bench import NOON
from tests.support.sites import make_site


class Topic:
    """A level on one topic, and what the live state makes of its messages."""

    def __init__(self, **point):
        points = {"ps1.lower_level": {"topic": "t", "unit": "m", **point}}
        site = make_site(
            devices={
                "logger": {"mqtt": {"host": "127.0.0.1"}, "stale_after": "30 s", "points": points}
            }
        )
        device = site.devices["logger"]
        self._reader = TopicReader(device, device.points, site.timezone)
        self.live, self.batches = LiveState(site, [self._reader.source], 1000), []

    def receive(self, payload, retained=False):
        payload = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
        for batch in self._reader.read(payload, retained, NOON, 1000):
            self.batches.append(batch)
            self.live.apply(batch)
        self.live.refresh(1000, NOON)
        return self.live.reading("ps1.lower_level")


@pytest.mark.parametrize(
    ("payload", "value"),
    [
        (b"3.2", 3.2),
        (b'"3.2"', 3.2),
        (b"3,2", 3.2),
        (b"\xef\xbb\xbf 3.2\r\n\0", 3.2),
        ("−3,2".encode(), -3.2),
        (b"+.5", 0.5),
        (b"true", 1),
        (b"ON", 1),
        (b"off", 0),
    ],
)
def test_plain_payloads(payload, value):
    assert Topic().receive(payload).value == value


@pytest.mark.parametrize(
    ("field", "payload"),
    [
        ("a.b", {"a": {"b": 3.2}}),
        ("a.b", {"a.b": "3,2"}),
        ("a.1.b", {"a": [0, {"b": 3.2}]}),
        ("1", [0, 3.2]),
        ("a", [{"x": 1}, {"a": 3.2}]),
    ],
)
def test_json_payloads(field, payload):
    assert Topic(field=field).receive(payload).value == 3.2


@pytest.mark.parametrize(
    ("payload", "status"),
    [
        (b"", Status.NO_READING),
        ({"v": None}, Status.NO_READING),
        ({"v": -999}, Status.NO_READING),
        ({"other": 1}, Status.GOOD),
        ({"v": "error"}, Status.NOT_A_NUMBER),
        (b'{"v": NaN}', Status.NOT_A_NUMBER),
        (b'{"v": 1e999}', Status.NOT_A_NUMBER),
        (b"\xff\xfe\x00", Status.NOT_A_NUMBER),
        pytest.param(b"[" * 200_000, Status.NOT_A_NUMBER, id="nested"),
        pytest.param(b"1" * 1_000_001, Status.OVERSIZED, id="oversized"),
    ],
)
def test_unusable_payloads_are_bad_or_skipped(payload, status):
    topic = Topic(field="v", invalid=[-999])
    topic.receive({"v": 1})
    assert topic.receive(payload).status is status
    assert topic.receive({"v": 2}).value == 2


@pytest.mark.parametrize(
    "stamp",
    [
        NOON - 2,
        (NOON - 2) * 1e3,
        (NOON - 2) * 1e6,
        (NOON - 2) * 1e9,
        str(int(NOON - 2)),
        "2026-07-01T11:59:58",
        "2026-07-01 06:59:58Z",
        "2026-07-01T08:59:58+02:00",
    ],
)
def test_forms_of_the_same_instant(stamp):
    reading = Topic(field="v", time_field="t").receive({"v": 1, "t": stamp})
    assert (reading.time, reading.status) == (NOON - 2, Status.GOOD)


@pytest.mark.parametrize("stamp", [0, 946_684_900, NOON + 86_400, "soon", None, True])
def test_a_wrong_time_is_flagged_and_masks_nothing(stamp):
    topic = Topic(field="v", time_field="t")
    assert topic.receive({"v": 1, "t": stamp}).status is Status.WRONG_TIME
    assert topic.receive({"v": 2, "t": NOON - 5}).value == 2


def test_a_backlog_is_kept_once_and_the_newest_value_stays():
    topic = Topic(field="v", time_field="t")
    topic.receive({"v": 9, "t": NOON})
    backlog = [{"v": age, "t": NOON - 60 * age} for age in (2, 1, 3)]
    assert topic.receive(backlog + backlog).value == 9
    assert [NOON - batch.time for batch in topic.batches] == [0, 120, 60, 180]


def test_an_old_reading_is_never_shown_as_fresh_even_before_the_next_refresh():
    topic = Topic(field="v", time_field="t")
    topic.receive({"v": 1, "t": NOON - 99})
    topic.live.apply(topic.batches[0])
    assert topic.live.reading("ps1.lower_level").status is Status.SILENT


def test_a_sender_with_a_wrong_clock_is_alarmed_with_the_cause():
    topic = Topic(field="v", time_field="t")
    topic.live.started = 900
    topic.receive({"v": 1, "t": 0})
    (change,) = Monitor(topic.live, AlarmBook(), {}).check(1000, NOON)
    assert Status.WRONG_TIME.reason in change.alarm.message


def test_an_old_reading_is_stale_on_arrival():
    assert (
        Topic(field="v", time_field="t").receive({"v": 1, "t": NOON - 31}).status is Status.SILENT
    )


def test_a_retained_message_is_never_fresh_and_is_history_only_with_its_own_time():
    plain = Topic().receive(b"3.2", retained=True)
    assert (plain.value, plain.status, math.isnan(plain.time)) == (3.2, Status.SILENT, True)
    dated = Topic(field="v", time_field="t").receive({"v": 1, "t": NOON - 1}, retained=True)
    assert (dated.status, dated.time) == (Status.SILENT, NOON - 1)


DOCUMENTS = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=12) | st.just(NOON),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("vt0"), inner),
    max_leaves=8,
)


@given(st.lists(DOCUMENTS | st.binary(max_size=20), max_size=10))
def test_any_message_gives_a_number_or_a_bad_quality(messages):
    topic = Topic(field="v.0", time_field="t")
    for message in messages:
        reading = topic.receive(message)
        assert math.isfinite(reading.value) == (reading.status.quality in ("good", "stale"))
