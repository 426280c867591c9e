"""The feed, against VictoriaMetrics, InfluxDB, and a server of our own that refuses things."""

import gzip
import json
import threading
import time
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from pytest import approx

from historian import outbox
from historian.influx.client import Unavailable
from historian.outbox import backlog
from historian.sealing import seal
from historian.store import Store
from nasos.influx_feed import InfluxFeed
from plant.samples import Batch, Source
from tests.support.bench import NOON, WORKED_EXAMPLE, devices_for
from tests.support.databases import InfluxDb, VictoriaMetrics
from tests.support.processes import Running
from tests.support.programs import free_port, wait_for
from tests.support.records import record
from tests.support.sites import ROOT, make_site, site_document, write_site

NAME = 'Қарши, "1-насос" a=b 5%d\\'
SIGNALS = WORKED_EXAMPLE | {"lower_level": 101, "upper_level": 172}
SIGNALS |= {"p1.vibration": 2, "p1.bearing_temperature": 60}
PLC = Source("plc", ("ps1.p1.power",), 1.0, 5.0)


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        lines = gzip.decompress(self.rfile.read(int(self.headers["Content-Length"])))
        lines = lines.decode().splitlines()
        status, message = self.server.answer(lines)
        self.server.requests.append((self.path, self.headers["Authorization"]))
        self.server.taken += lines if status == 204 else []
        body = json.dumps({"message": message}).encode() if message else b""
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Retry-After", "42")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.url, server.taken, server.requests = f"http://127.0.0.1:{server.server_port}", [], []
        server.answer = lambda lines: (204, "")
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.shutdown()


def site_for(url):
    settings = {"url": url, "org": "water", "bucket": "pumps", "token": "secret"}
    return make_site(name=NAME, devices=devices_for(SIGNALS), influxdb=settings)


def feed(folder, url):
    """By a new feed each time, as after a restart."""
    site = site_for(url)
    return len(list(InfluxFeed(folder).round(site, site.influx)))


def scans(seconds):
    return [Batch(PLC, NOON + second, 0, np.array([1000.0 * (400 + second)])) for second in seconds]


def powers(server):
    own = (line.rsplit(" ", 2) for line in server.taken if "signal=power," in line)
    return [float(fields.split(",")[0].removeprefix("value=")) - 400 for _, fields, _ in own]


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path) as store:
        store.install([PLC], [], NOON)
        yield store


def test_an_hours_outage_loses_and_repeats_nothing(store, tmp_path):
    with VictoriaMetrics(tmp_path) as victoria:
        store.commit(scans(range(100)), [])
        feed(tmp_path, victoria.start().url)
        victoria.stop()
        for first in range(100, 3700, 300):
            store.commit(scans(range(first, first + 300)), [])
            with pytest.raises(Unavailable, match="connection refused"):
                feed(tmp_path, victoria.url)
            if first % 900 == 100:
                store.seal()
        assert backlog(store.path).oldest == NOON + 100
        feed(tmp_path, victoria.start().url)
        expected = [(NOON + second, 400 + second) for second in range(3700)]
        wait_for(lambda: len(victoria.samples("power")) >= 3700)
        assert victoria.samples("power") == expected
        assert sorted(set(victoria.samples("input_power"))) == expected
        assert backlog(store.path).oldest is None


def test_a_scan_that_takes_the_row_of_a_sealed_one_is_sent(store, tmp_path, server):
    other = Source("other", ("ps1.p1.current",), 1.0, 5.0)
    store.install([PLC, other], [], NOON)
    store.commit([Batch(other, NOON, 0, np.ones(1)), *scans(range(3))], [])
    feed(tmp_path, server.url)
    with store._writer.transaction() as database:
        seal(database, last_source=1)
    store.commit(scans(range(3, 6)), [])
    feed(tmp_path, server.url)
    assert powers(server) == list(range(6))


def test_the_oldest_go_first_and_late_ones_follow(store, tmp_path, server, monkeypatch):
    monkeypatch.setattr(outbox, "PARCEL_SAMPLES", 50)
    store.commit(scans([*range(100, 200), *range(10, 100)]), [])
    store.seal()
    store.commit(scans([*range(200, 250), -4000]), [])
    assert feed(tmp_path, server.url) > 4
    store.commit(scans([5]), [])
    record(tmp_path, site_for(server.url), {"p1.power": ([NOON - 9000], 1)})
    feed(tmp_path, server.url)
    assert powers(server) == [-4000, *range(10, 250), -399, 5]
    assert set(server.requests) == {
        ("/api/v2/write?org=water&bucket=pumps&precision=ns", "Token secret")
    }


def test_stations_go_apart_unless_they_share_a_source_and_no_line_goes_twice(tmp_path, server):
    station = site_document()["stations"]["ps1"]
    plcs = [Source(key, (f"{key}.p1.power",), 1.0, 5.0) for key in ("a", "b", "c", "c2")]
    sources = [*plcs, Source("shared", ("a.lower_level", "b.lower_level"), 1.0, 5.0)]
    site = make_site(
        stations={source.device: station for source in plcs},
        devices={},
        influxdb={"url": server.url, "bucket": "pumps"},
    ).with_recorded({plc.tags[0]: "kW" for plc in plcs} | dict.fromkeys(sources[-1].tags, "m"))
    with Store(tmp_path) as store:
        store.install(sources, [], NOON)
        store.commit(
            [Batch(s, NOON + t, 0, np.full(len(s.tags), 4e5)) for t in range(9) for s in sources],
            [],
        )
    assert len(list(InfluxFeed(tmp_path).round(site, site.influx))) == 3
    assert len(set(server.taken)) == len(server.taken)
    assert sum("signal=power," in line for line in server.taken) == 4 * 9
    assert sum("signal=input_power," in line for line in server.taken) == 2 * 4 * 9


def test_an_outage_does_not_add_to_the_cursors_at_every_try(store, tmp_path, server):
    server.answer = lambda lines: (503, "no")
    site, one = site_for(server.url), InfluxFeed(tmp_path)
    for second in range(5):
        store.commit(scans([second]), [])
        with pytest.raises(Unavailable):
            list(one.round(site, site.influx))
    assert store._writer.database.execute("SELECT count(*) FROM unsent").fetchone() == (1,)
    server.answer = lambda lines: (204, "")
    for _ in range(2):
        list(one.round(site, site.influx))
    assert powers(server) == [*range(5)]


@pytest.mark.parametrize("status", [400, 422])
def test_a_line_that_is_rejected_for_good_is_set_aside(store, tmp_path, server, status):
    def is_poison(line):
        return "signal=power," in line and "value=407," in line

    server.answer = lambda lines: (status, "no") if any(map(is_poison, lines)) else (204, "")
    store.commit(scans(range(20)), [])
    feed(tmp_path, server.url)
    owed = backlog(store.path)
    assert powers(server) == [second for second in range(20) if second != 7]
    assert (owed.oldest, owed.rejected_count) == (None, 1)
    assert (is_poison(owed.rejected[0][1]), owed.rejected[0][2]) == (True, f"{status} (no)")


def test_lines_past_the_buckets_retention_are_set_aside_together(store, tmp_path, server):
    server.answer = lambda lines: (
        (204, "") if "probe" in lines[0] else (422, f"partial write: dropped={len(lines)}")
    )
    store.commit(scans(range(500)), [])
    feed(tmp_path, server.url)
    owed = backlog(store.path)
    assert len(server.requests) < 5
    assert owed.rejected_count > len(owed.rejected) == outbox.MAX_REJECTED


def test_a_batch_that_is_too_large_is_split(store, tmp_path, server):
    server.answer = lambda lines: (413, "") if len(lines) > 30 else (204, "")
    store.commit(scans(range(40)), [])
    feed(tmp_path, server.url)
    assert (powers(server), backlog(store.path).rejected_count) == ([*range(40)], 0)


@pytest.mark.parametrize(
    ("status", "words"),
    [(401, "check the token"), (404, "bucket"), (429, "429"), (503, "503"), (400, "every line")],
)
def test_what_is_no_fault_of_the_lines_is_tried_again(store, tmp_path, server, status, words):
    server.answer = lambda lines: (status, "no")
    store.commit(scans(range(3)), [])
    site, one = site_for(server.url), InfluxFeed(tmp_path)
    with pytest.raises(Unavailable, match=words):
        list(one.round(site, site.influx))
    assert one.pause == (5 if status == 400 else 42)
    server.answer = lambda lines: (204, "")
    list(one.round(site, site.influx))
    assert (powers(server), backlog(store.path).rejected_count) == ([0, 1, 2], 0)


def test_influxdb_reads_the_lines_and_answers_the_grafana_dashboard(tmp_path, server):
    times = NOON + 60 * np.arange(3)
    series = {signal: (times, value) for signal, value in SIGNALS.items()}
    record(tmp_path, site_for(server.url), series | {"p1.power": (times, [480, 480.5, np.nan])})
    feed(tmp_path, server.url)
    with InfluxDb(tmp_path) as influx:
        influx.start().query("CREATE DATABASE pumps")
        for line in server.taken:
            if "signal=power," in line:  # one at a time: a whole number, and then a fraction
                assert influx.http.post("/write?db=pumps", content=line).status_code == 204
        assert influx.http.post("/write?db=pumps", content="\n".join(server.taken)).is_success
        (power,) = influx.query(
            "SELECT value, quality FROM nasos WHERE signal = 'power' GROUP BY *"
        )
        site = NAME.replace("\\", "/")
        assert power["tags"] == {"signal": "power", "site": site, "station": "ps1", "unit": "p1"}
        assert [row[1:] for row in power["values"]] == [[480, 0], [480.5, 0], [None, 3]]
        assert [row[0] / 1000 for row in power["values"]] == times.tolist()
        assert influx.query("SHOW FIELD KEYS")[0]["values"] == [
            ["quality", "float"],
            ["value", "float"],
        ]
        dashboard = json.loads((ROOT / "deploy/grafana/station.json").read_text(encoding="utf-8"))
        queries = [target["query"] for panel in dashboard["panels"] for target in panel["targets"]]
        queries += [variable["query"] for variable in dashboard["templating"]["list"][1:]]
        period = f"time >= {NOON:.0f}s AND time < {NOON + 60:.0f}s"
        chosen = {"$site": ".+", "$station": "ps1", "$unit": "p1"}
        for query in queries:
            for name, text in (chosen | {"$timeFilter": period, "$__interval": "1m"}).items():
                query = query.replace(name, text)
            (found,) = influx.query(query)
            assert found["values"][0][1] is not None, query


def test_the_service_feeds_a_server_that_comes_late(tmp_path, libmodbus):
    libmodbus(port := free_port(), holding={0: "01E0"})
    point = {"ps1.p1.power": {"address": 0, "unit": "kW"}}
    plc = {"modbus": {"host": "127.0.0.1", "port": port}, "every": "200 ms", "points": point}
    with VictoriaMetrics(tmp_path) as victoria:
        settings = {"url": victoria.url, "bucket": "pumps", "every": "200 ms"}
        site = write_site(tmp_path, site_document(devices={"plc": plc}, influxdb=settings))
        with Running("run", site, "--data", tmp_path / "data") as service:
            assert "cannot reach" in wait_for(
                lambda: service.http.get("/health").json()["influxdb"]
            )
            assert service.get("storage")["influxdb"]["oldest_unsent"]
            victoria.start()
            now = time.time()
            wait_for(lambda: any(sample[0] > now for sample in victoria.samples("cost_rate")))
            sent = victoria.samples("power")
            stored = service.get("tags/ps1.p1.power/history")["samples"]
            assert len(sent) > 5
            assert [sample[0] for sample in sent] == approx(
                [
                    datetime.fromisoformat(sample["time"]).timestamp()
                    for sample in stored[: len(sent)]
                ],
                rel=0,
                abs=1e-4,
            )
            assert {sample[1] for sample in victoria.samples("cost_rate")} == {480 * 900}
            assert "nasos_influxdb_rejected_total 0.0" in service.http.get("/metrics").text
            assert service.log.count("InfluxDB") == 2


def test_a_portals_page_is_not_taken_for_a_receipt(store, tmp_path, server):
    server.answer = lambda lines: (200, "Top up your balance")
    store.commit(scans(range(3)), [])
    with pytest.raises(Unavailable, match="not InfluxDB"):
        feed(tmp_path, server.url)
    assert backlog(store.path).oldest == NOON


def test_a_log_over_fast_samples_is_derived_for_as_long_as_it_holds(store, tmp_path, server):
    store.commit(scans(range(3000)), [])
    feed(tmp_path, server.url)
    levels = {"lower_level": ([NOON], 101), "upper_level": ([NOON], 172)}
    record(tmp_path, site_for(server.url), levels, step=2500)
    store.seal()
    assert feed(tmp_path, server.url) == 3
    assert sum("static_lift" in line and "value=71," in line for line in server.taken) == 2500


def test_a_damaged_block_is_set_aside(store, tmp_path, server):
    store.commit(scans(range(3)), [])
    store.seal()
    store._writer.database.execute("UPDATE blocks SET data = substr(data, 1, length(data) - 1)")
    store.commit(scans([90_000]), [])
    feed(tmp_path, server.url)
    assert (powers(server), "damaged" in backlog(store.path).rejected[0][2]) == ([90_000], True)
