"""`nasos import` and `nasos export`, through a real store."""

import csv
import io
import json
import subprocess
import sys
import zipfile

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from api import export_files
from collector.files import sheets
from nasos.cli import app
from plant.errors import NasosError
from tests.files.logs import LEVEL, POWER
from tests.files.test_text_files import WINCC, hourly
from tests.support.sites import ROOT, site_document, write_site

JULY = "--from", "2026-07-01", "--to", "2026-07-31"


class Station:
    def __init__(self, folder, zone="Asia/Tashkent"):
        folder.mkdir(exist_ok=True)
        self.folder, self.data = folder, folder / "data"
        self.site = write_site(folder, site_document(timezone=zone))

    def run(self, *command):
        arguments = [*map(str, command), "--data", str(self.data)]
        result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    def load(self, content, *options):
        (self.folder / "log.csv").write_text(content, encoding="utf-8")
        return self.run("import", self.site, self.folder / "log.csv", *options)

    def export(self, tags, *options, period=JULY):
        text = self.run("export", self.site, "--tags", tags, *period, *options)
        return list(csv.reader(io.StringIO(text)))

    def energy(self, first="2026-07-01", last="2026-07-01"):
        period = "--from", first, "--to", last
        return json.loads(self.run("report", "energy", self.site, *period, "--format", "json"))


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path)


def test_the_example_log(station):
    examples = ROOT / "examples"
    station.site = examples / "station.yaml"
    text = station.run(
        "import", station.site, examples / "log.csv", "--map", examples / "log.map.yaml"
    )
    assert 'not a number: 1 (line 7), such as "-"' in text
    assert "totals: 1 (line 18)" in text
    rows = station.export(f"{POWER},ps1.p1.suction_pressure,{LEVEL},ps1.p1.head")
    assert rows[0][:2] == ["time", "ps1.p1.power [kW]"]
    assert rows[3][:4] == ["2026-07-01T10:00:00+05:00", "", "-31.38128", "100.2"]
    assert float(rows[1][4]) == approx(81.6, abs=0.5)  # 8.06 kgf/cm², the gauge's height, velocity
    assert station.energy()["total"]["energy_kwh"] == approx(3942.5)


def test_csv_on_standard_output_is_utf8_on_any_console(station):
    station.site = write_site(station.folder, site_document({"н1": {}}))
    station.load(hourly(400, 400).replace("p1", "н1"))
    for command in (
        ["export", station.site, "--tags", "ps1.н1.power"],
        ["report", "energy", station.site, "--format", "csv", "--table", "units"],
    ):
        arguments = [*map(str, command), *JULY, "--data", str(station.data)]
        result = CliRunner(charset="cp1251").invoke(app, arguments, catch_exceptions=False)
        assert "н1".encode() in result.stdout_bytes


def test_a_cost_is_listed_as_it_was_entered(station):
    station.load(hourly(400, 400))
    assert "12.50 UZS" in station.run(
        "maintenance", "repair", station.site, "ps1.p1", "--cost", 12.5
    )
    assert "12.50 UZS" in station.run("maintenance", "list", station.site)


def test_repeated_and_overlapping_files_count_once(station):
    for cells in [400] * 12, [400] * 12, [400] * 24:
        station.load(hourly(*cells))
    total = station.energy()["total"]
    assert (total["energy_kwh"], total["coverage"]) == approx((9600, 1))
    assert len(station.export(POWER)) == 25


def test_missing_cells_lower_the_coverage(station):
    station.load(hourly(*[400] * 10, "Bad", "", *[400] * 12))
    total = station.energy()["total"]
    assert (total["energy_kwh"], total["coverage"]) == approx((8800, 22 / 24), abs=1e-3)


def test_values_do_not_hold_across_a_stop_of_wincc(station):
    (station.folder / "map.yaml").write_text("DB1.Power: ps1.p1.power [kW]")
    station.load(WINCC, "--map", station.folder / "map.yaml")
    total = station.energy("2026-07-15", "2026-07-15")["total"]
    assert total["energy_kwh"] == approx((480.5 + 482) / 60, abs=0.01)


def test_an_error_late_in_a_file_stores_nothing(station, monkeypatch):
    monkeypatch.setattr(sheets, "BLOCK_SIZE", 100)
    station.load(hourly(400))
    with pytest.raises(NasosError, match=r"log\.csv:42: "):
        station.load(hourly(*[500] * 40) + "2026-07-32 00:00;1\n")
    assert station.export(POWER)[1:] == [["2026-07-01T00:00:00+05:00", "400"]]


def test_a_dry_run_as_json(station):
    content = hourly(1, "Bad", "1,305").replace("2026-07-01", "07/01/26")
    options = "--dry-run", "--format", "json", "--date-order", "mdy", "--decimal", "point"
    summary = json.loads(station.load(content, *options, "--timezone", "UTC+3"))
    assert (summary["stored"], summary["rows"], summary["values"]) == (False, 3, 2)
    (tag,) = summary["tags"]
    assert (tag["first"], tag["highest"], tag["step_s"]) == (
        "2026-07-01T02:00:00+05:00",
        1305,
        3600,
    )
    assert not station.data.exists()


@pytest.mark.parametrize("layout", ["wide", "long"])
@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_an_export_imports_to_the_same_values(tmp_path, layout, name):
    one, two = (Station(tmp_path / key, "Europe/Berlin") for key in ("one", "two"))
    rows = [
        f"2026-10-{24 + n // 24}T{n % 24:02}:00Z;{'Bad' if n == 3 else 400.125 + n};{n % 2};"
        f"{'' if n % 4 else 100.125};{n / 7}\n"
        for n in range(32)
    ]
    headings = f"time;{POWER} [kW];ps1.p1.running;{LEVEL} [m];ps1.p1.haze [=1/(m·s)]\n"
    one.load(headings + "".join(rows))
    tags, period = "ps1.*,ps1.*.*", ("--from", "2026-10-24", "--to", "2026-10-25")
    one.export(tags, "--layout", layout, "--output", tmp_path / name, period=period)
    assert "Nasos computes ps1.p1.delivery" in two.run("import", two.site, tmp_path / name)
    tags = f"{POWER},ps1.p1.running,{LEVEL},ps1.p1.haze"
    assert two.export(tags, period=period) == one.export(tags, period=period)
    assert len(one.export(tags, period=period)) == 33


def test_text_stays_text(station):
    station.load(hourly("1;2", heading="ps1.note [=1+1];ps1.remark [<script>]"))
    rows = station.export("ps1.note,ps1.remark", "--layout", "long")
    assert [row[1:] for row in rows[1:]] == [
        ["ps1.note", "1", "'=1+1", "good"],
        ["ps1.remark", "2", "<script>", "good"],
    ]
    path = station.folder / "out.xlsx"
    station.export("ps1.note,ps1.remark", "--layout", "long", "--output", path)
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert [row[2:4] for row in rows[1:]] == [[1.0, "=1+1"], [2.0, "<script>"]]
    assert b"<f>" not in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")


def test_too_many_rows_for_excel_leave_the_old_file(station, monkeypatch):
    monkeypatch.setattr(export_files, "EXCEL_ROWS", 3)
    station.load(hourly(1, 2, 3))
    (path := station.folder / "out.xlsx").write_text("old")
    before = set(station.folder.iterdir())
    with pytest.raises(NasosError, match="Excel holds 3 rows"):
        station.export(POWER, "--output", path)
    assert (path.read_text(), set(station.folder.iterdir())) == ("old", before)


@pytest.mark.parametrize(
    ("tags", "options", "message"),
    [
        ("ps1.p1.powr", (), 'Did you mean "ps1.p1.power"'),
        ("ps2.*", (), 'no tag fits "ps2'),
        (POWER, ("--output", "out.pdf"), "must end in .csv or .xlsx"),
        (POWER, ("--output", "no/such/folder.csv"), "cannot write"),
    ],
)
def test_a_wrong_export(station, tags, options, message):
    station.load(hourly(1))
    with pytest.raises(NasosError, match=message):
        station.export(tags, *options)


def test_a_closed_pipe_ends_the_export_quietly(station):
    station.load(hourly(1, 2))
    command = [sys.executable, "-m", "nasos", "export", station.site, "--data", station.data]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "--tags", POWER, *JULY], cwd=ROOT, **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
