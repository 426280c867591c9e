"""A store of every format that has existed opens whole."""

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from historian.archive import Archive
from historian.schema import FILE_NAME, FORMAT
from historian.store import Store
from plant.quality import Status
from tests.support.bench import NOON


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_samples_alarms_and_journal(version, tmp_path):
    dump = Path(__file__).parent / "formats" / f"{version}.sql"
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as database:
        database.executescript(dump.read_text(encoding="utf-8"))
    with Store(tmp_path) as store:
        (alarm,), last_id = store.standing_alarms()
    assert (alarm.state, alarm.message, alarm.raised_at, last_id) == (
        "acknowledged",
        "Насос 1",
        NOON + 1,
        1,
    )
    archive = Archive(tmp_path)
    power, flow = archive.read(["ps1.p1.power", "ps1.p1.flow"], NOON, NOON + 9).values()
    assert (power.time - NOON).tolist() == [0, 1, 2, 3]
    assert power.value.tolist() == [480e3, 481e3, 482e3, 483e3]
    np.testing.assert_array_equal(flow.value, [0.48, np.nan, 0.47, np.nan])
    assert flow.status.tolist() == [Status.GOOD, Status.NO_READING] * 2
    assert [entry.event for entry in archive.journal(NOON, NOON + 9)] == ["raised", "acknowledged"]
