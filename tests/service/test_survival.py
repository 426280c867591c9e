"""Kills and a full disk. The device counts its answers, so a lost sample shows as a lost number."""

import os
import random
import sqlite3
import sys
import time
from contextlib import closing

import numpy as np
import psutil
import pytest
from pytest import approx

from historian.archive import Archive
from historian.store import Store
from plant.times import DAY
from tests.service.test_upkeep import START, energy, steady
from tests.support.counting import counting_device
from tests.support.forks import CAN_FORK, Fork
from tests.support.processes import Running
from tests.support.programs import free_port, wait_for
from tests.support.sites import site_document, write_site

POLLS_A_SECOND = 20
KILLS = 24
# With sealing and upkeep always at work, kills strike them too.
BUSY = {"historian.sealing.SEAL_PERIOD": 0.0, "nasos.keeper.UPKEEP_PERIOD": 0.1}


@pytest.fixture
def device():
    with counting_device() as server:
        yield server


@pytest.fixture
def run(tmp_path, device):
    plc = {
        "modbus": {"host": "127.0.0.1", "port": device.server_address[1], "timeout": "20 s"},
        "every": f"{1 / POLLS_A_SECOND} s",
        "points": {"ps1.count": {"address": 0}},
    }
    site = site_document(devices={"plc": plc}, alarms=[{"tag": "ps1.count", "above": 30_000}])
    return "run", write_site(tmp_path, site), "--data", tmp_path / "data"


def counts(folder):
    return Archive(folder).read(["ps1.count"], time.time() - DAY, 2e9)["ps1.count"].value


@pytest.mark.skipif(not CAN_FORK, reason="it forks, to start the service quickly")
def test_a_kill_at_any_moment_costs_at_most_the_last_second(run, device, tmp_path):
    chance, data, kept = random.Random(1), tmp_path / "data", []
    for kill in range(KILLS):
        steady(data, days=3, power=400 + kill)  # new work for the upkeep
        first = device.count + 1
        service = Fork([*run, "--port", free_port()], os.devnull, os.devnull, BUSY)
        # Some strike while it starts. The others come after a number of polls and a bit.
        polls = chance.randrange(1, 2 * POLLS_A_SECOND) if kill % 6 else 0
        wait_for(lambda: device.count + 1 >= first + polls or service.poll())  # noqa: B023
        time.sleep(chance.uniform(0, 0.1 if polls else 0.5))
        assert service.poll() is None
        service.kill()
        service.wait()
        with Store(data) as store, closing(sqlite3.connect(store.path)) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        stored = counts(data).tolist()
        new = stored[len(kept) :]
        assert stored == [*kept, *range(first, first + len(new))]
        assert device.count + 1 - first - len(new) <= POLLS_A_SECOND
        assert energy(data, end=START + 3 * DAY) == approx((400 + kill) * 72)
        kept = stored
    assert len(kept) > KILLS


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the files of another process")
def test_a_full_disk_is_an_alarm_and_recording_resumes(run, device, tmp_path):
    with Running(*run) as service:
        wait_for(lambda: len(counts(tmp_path / "data")))
        process = psutil.Process(service.process.pid)
        usual = process.rlimit(psutil.RLIMIT_FSIZE)
        process.rlimit(psutil.RLIMIT_FSIZE, (10_000, usual[1]))
        alarm = service.alarm("storage")
        assert (alarm["priority"], alarm["message"][:25]) == ("high", "Nothing is being recorded")
        device.count, before = 30_000, device.count
        limit = service.alarm("limit")
        assert service.tag("ps1.count", "good")["value"] > 30_000
        assert service.http.post(f"/api/v1/alarms/{limit['id']}/acknowledge").status_code == 503
        assert service.http.get("/health").json()["storage"]
        assert "nasos_scans_lost_total 0.0" in service.http.get("/metrics").text
        process.rlimit(psutil.RLIMIT_FSIZE, usual)
        wait_for(lambda: any(a["state"] == "returned" for a in service.get("alarms")))
        events = wait_for(lambda: (found := service.get("alarms/journal"))[3:] and found)
        assert [(entry["kind"], entry["event"]) for entry in events] == [
            ("storage", "raised"),
            ("limit", "raised"),
            ("limit", "acknowledged"),
            ("storage", "cleared"),
        ]
    stored = counts(tmp_path / "data")
    assert (stored[0], stored[-1] > 30_000) == (1, True)
    assert stored[np.flatnonzero(np.diff(stored) != 1)] == approx([before], abs=1)


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the files of another process")
def test_the_service_starts_on_a_full_disk(run, tmp_path):
    with Store(tmp_path / "data") as store:
        store.claim("site")
    usual = psutil.Process().rlimit(psutil.RLIMIT_FSIZE)

    def limit():
        psutil.Process().rlimit(psutil.RLIMIT_FSIZE, (10_000, usual[1]))

    with Running(*run, preexec_fn=limit) as service:
        assert service.alarm("storage")["tag"] == "storage"
        service.tag("ps1.count", "good")
        psutil.Process(service.process.pid).rlimit(psutil.RLIMIT_FSIZE, usual)
        wait_for(lambda: service.alarm("storage")["state"] == "returned")
    assert counts(tmp_path / "data")[0] == 1
