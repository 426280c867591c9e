import math
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from historian import schema, sealing
from historian.archive import Archive
from historian.recorder import Recorder
from historian.store import Store
from plant.errors import NasosError
from plant.quality import Status
from plant.samples import Batch, Source
from tests.support.programs import wait_for

PLC = Source("plc", ("a", "b"), 1.0, 5.0)
MIDNIGHT = 20_000 * 86_400.0


def scan(time, *values, source=PLC, statuses=None):
    return Batch(
        source, time, 0.0, np.array(values, float), statuses and np.array(statuses, np.uint8)
    )


def read(folder, tag, start=0, end=2e9):
    return Archive(folder).read([tag], start, end)[tag]


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path) as store:
        store.install([PLC], [], 0)
        yield store


VALUE = st.floats(allow_nan=False)


@given(
    st.dictionaries(
        st.integers(-50, 50), st.tuples(VALUE, VALUE, st.sampled_from([0, 97]), st.booleans())
    )
)
def test_every_bit_comes_back_in_time_order_sealed_or_not(tmp_path_factory, scans):
    folder = tmp_path_factory.mktemp("store")
    with Store(folder) as store:
        store.install([PLC], [], 0)
        for second, (a, b, status, seal) in scans.items():
            store.commit(
                [scan(MIDNIGHT + second, a, b, statuses=[0, status] if status else None)] * 2, []
            )
            if seal:
                store.seal()
    series, order = read(folder, "b"), sorted(scans)
    assert series.time.tolist() == [MIDNIGHT + second for second in order]
    assert series.value.tobytes() == np.array([scans[second][1] for second in order]).tobytes()
    assert series.status.tolist() == [scans[second][2] for second in order]


def test_a_sample_holds_until_the_next_or_before_a_gap_for_one_step(store, tmp_path):
    store.commit([scan(time, 0, 0) for time in (100, 101, 105, 120)], [])
    assert read(tmp_path, "a").until.tolist() == [101, 105, 106, 121]
    assert read(tmp_path, "a", 103, 104).time.tolist() == [101]
    assert len(read(tmp_path, "a", 106, 120)) == 0


def test_a_source_with_no_period_holds_for_one_that_it_shows_or_until_stale(store, tmp_path):
    logger = Source("logger", ("level",), 60.0, 60.0)
    store.commit([scan(time, 0, source=logger) for time in (100, 110, 120, 500, 505)], [])
    assert read(tmp_path, "level").until.tolist() == [110, 120, 130, 505, 565]


def test_of_two_samples_with_one_time_the_later_holds(store, tmp_path):
    store.commit([scan(100, 1, 1)], [])
    store.seal()
    store.commit([scan(100, 2, 2), scan(100, 3, 3)], [])
    assert read(tmp_path, "a").value.tolist() == [3]


def test_a_tag_keeps_its_history_when_it_moves_to_another_device(store, tmp_path):
    moved = Source("new", ("b", "c"), 1.0, 5.0)
    store.install([moved], [], 101)
    absent = scan(102, math.nan, 0, source=moved, statuses=[Status.ABSENT, 0])
    store.commit([scan(100, 1, 2), scan(101, 3, 4, source=moved), absent], [])
    assert read(tmp_path, "b").value.tolist() == [2, 3]


def test_a_second_writer_is_refused(store, tmp_path):
    with pytest.raises(NasosError, match="another Nasos is using"):
        Store(tmp_path)


def test_a_demo_cannot_write_into_a_real_record(store):
    store.claim("site")
    with pytest.raises(NasosError, match="holds the data of a site"):
        store.claim("demo")


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("CREATE TABLE theirs (x)", "not a Nasos store"),
        ("PRAGMA user_version = 99", "Upgrade Nasos"),
        (None, "not a database"),
    ],
)
def test_a_file_that_is_not_ours_to_change_is_left_alone(tmp_path, script, message):
    path = tmp_path / schema.FILE_NAME
    if script:
        with closing(sqlite3.connect(path)) as database:
            database.execute(script)
    else:
        path.write_text("shift notes " * 20)
    before = path.read_bytes()
    for opener in (Store, Archive):
        with pytest.raises(NasosError, match=message):
            opener(tmp_path)
    assert path.read_bytes() == before


def test_a_migration_that_fails_changes_nothing(tmp_path, monkeypatch):
    with Store(tmp_path):
        pass
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, "DROP TABLE recent; NONSENSE;"))
    with monkeypatch.context() as patch, pytest.raises(NasosError, match="syntax error"):
        patch.setattr(schema, "FORMAT", schema.FORMAT + 1)
        Store(tmp_path)
    assert Archive(tmp_path).extent() == (0, 0)


def test_a_damaged_block_is_reported(store, tmp_path):
    store.commit([scan(100, 1, 2)], [])
    store.seal()
    with closing(sqlite3.connect(store.path)) as database, database:
        database.execute("UPDATE blocks SET data = substr(data, 1, length(data) - 1)")
    with pytest.raises(NasosError, match="damaged"):
        read(tmp_path, "b")


def test_the_recorder_seals_as_it_goes_and_stores_all_before_it_ends(store, tmp_path, monkeypatch):
    monkeypatch.setattr("historian.sealing.SEAL_SCANS", 7000)
    with Recorder(store) as recording:
        for time in [math.nan, *range(12_000)]:
            recording.add(scan(time, time, 0))
    assert recording.samples_stored == 24_000
    assert read(tmp_path, "a").value.tolist() == list(range(12_000))
    assert store._writer.database.execute("SELECT count(*) FROM recent").fetchone()[0] <= 5000


def test_a_fleet_is_sealed_a_few_sources_at_a_time_into_full_blocks(tmp_path, monkeypatch):
    for name, value in {"SEAL_SCANS": 1, "BLOCK_SCANS": 10, "SOURCES_AT_ONCE": 3}.items():
        monkeypatch.setattr(sealing, name, value)
    sources, counts = [Source(f"d{n}", (f"t{n}",), 1.0, 5.0) for n in range(7)], [0]
    with Store(tmp_path) as store:
        store.install(sources, [], 0)
        query = store._writer.database.execute
        for time in range(100, 135):
            store.commit([scan(time, time, source=source) for source in sources], [])
            store.seal_in_turn(len(sources))
            counts += query("SELECT count(*) FROM blocks").fetchone()
        assert query("SELECT min(scans) FROM blocks").fetchone() == (10,)
    assert [count for count in np.diff(counts) if count] == [3, 3, 1] * 3
    for source in sources:
        assert read(tmp_path, *source.tags).value.tolist() == list(range(100, 135))


def test_a_full_disk_loses_nothing_while_the_backlog_fits(store, tmp_path, caplog):
    store._writer.database.execute("PRAGMA max_page_count = 1")  # SQLite's own "disk is full"
    with Recorder(store) as recording:
        for time in range(1000):
            recording.add(scan(time, time, 0))
        assert "full" in wait_for(lambda: recording.fault)
        recording.add_changes([]).result()
        store._writer.database.execute("PRAGMA max_page_count = 100000")
        wait_for(lambda: not recording.fault)
    assert len(read(tmp_path, "a")) == 1000
    assert len(caplog.records) == 1
