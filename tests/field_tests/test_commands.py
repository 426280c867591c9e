"""`nasos field-test` and its files, through a real store."""

import json
from datetime import date, time

import numpy as np
import pytest
import xlsxwriter
from pytest import approx
from typer.testing import CliRunner

from collector.files.field_tests import read_points
from historian.field_tests import read_field_tests
from historian.revisions import read_revisions
from historian.schema import FILE_NAME
from nasos.cli import app
from plant.errors import NasosError
from tests.accounts.site import accounts_in
from tests.field_tests.truth import DAY, ZONE, Pump, at, logged
from tests.support.sites import ROOT, UNIT, make_site, site_document, write_site

WORN = Pump(head=0.93, power=1.03)
EXAMPLE = ROOT / "examples" / "field-test.csv"
SITE = make_site()


class Commands:
    def __init__(self, folder):
        self.site, self.data = write_site(folder, site_document()), folder / "data"

    def text(self, verb, *rest):
        arguments = ["field-test", verb, self.site, *rest, "--data", self.data]
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    def __call__(self, *arguments):
        return json.loads(self.text(*arguments, "--format", "json"))

    def add(self, points, *options, date=DAY):
        typed = [",".join(f"{name}={text}" for name, text in one.items()) for one in points]
        return self(
            "add", "--unit=p1", f"--date={date}", *(f"--point={t}" for t in typed), *options
        )


@pytest.fixture
def run(tmp_path):
    return Commands(tmp_path)


def test_tests_are_added_listed_shown_and_removed(run):
    assert run("add", EXAMPLE, "--unit", "p1", "--dry-run")["id"] is None
    assert not run.data.exists()
    text = run.text("add", EXAMPLE, "--unit", "ps1.p1", "--note", "[bold]clamp-on\x1b")
    assert "Note: [bold]clamp-on\n" in text and "Point 7 is left out" in text
    with pytest.raises(NasosError, match="stored already, as field test 1"):
        run("add", EXAMPLE, "--unit", "p1")
    revisions = [read_revisions(run.data / FILE_NAME)]
    assert run.add(WORN.points(1), date="2026-08-01")["id"] == 2
    revisions.append(read_revisions(run.data / FILE_NAME))
    first, _ = run("list")
    assert first == run("show", 1)
    assert first["calibration"]["until"] == "2026-08-01T00:00:00+05:00"
    assert first["points"][0]["given"]["vacuum"] == "0.31 kgf/cm2"
    assert max(map(len, (text + run.text("list")).splitlines())) <= 80
    assert run("remove", 2)["calibration"] is None
    assert [test["calibration"]["until"] for test in run("list")] == [None]
    assert "It was removed" in run.text("show", 2)
    assert len({*revisions, read_revisions(run.data / FILE_NAME)}) == 3


def test_a_corrected_site_file_corrects_the_results(run):
    def with_motor(efficiency):
        motor = UNIT["motor"] | {"efficiency": efficiency}
        write_site(run.site.parent, site_document({"p1": {"motor": motor}}))

    with_motor("90 %")
    assert run.add(WORN.points())["calibration"]["power_percent"] == approx(103 * 90 / 95, 1e-4)
    with_motor("95 %")
    assert run("show", 1)["calibration"]["power_percent"] == approx(103, 1e-4)
    write_site(run.site.parent, site_document({"p2": {}}))
    assert run("show", 1)["refusal"] == "the site file has no ps1.p1."
    assert "refused" in run.text("list")


def test_a_time_and_a_flow_take_the_rest_from_the_history(run):
    flows = np.repeat([WORN.open_flow(), 0.38, 0.3], 60)
    times = at(f"{DAY}T09:00") + 10 * np.arange(len(flows))
    rows = [WORN.readings(flow) for flow in flows]
    logged(run.data, SITE, times, rows)
    points = [{"time": f"9:{n}5", "flow": f"{flows[60 * n]} m3/s"} for n in range(3)]
    result = run.add([*points, {"time": "15:00", "flow": "0.4 m3/s"}])
    own = result["calibration"]
    assert (own["head_percent"], own["power_percent"]) == approx((93, 103), 1e-3)
    assert own["since"] == f"{DAY}T09:05:00+05:00"
    assert len(result["points"][0]["from_history"]) == 6
    assert "neither the head nor" in result["points"][3]["remark"]
    assert run("show", 1) == result
    given = run.add([points[0] | {"power": f"{rows[0]['power'] * 1.05} kW"}], "--dry-run")
    assert given["calibration"]["power_percent"] == approx(103 * 1.05, 1e-3)


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ({"flow": "480"}, "point 1: flow: a unit of flow is missing"),
        ({"flow": "-4 l/s"}, "-4 l/s is not possible"),
        ({"flow": "1,305 m3/h"}, "is ambiguous"),
        ({"flow": "480 l/s", "powr": "4 kW"}, 'Did you mean "power"'),
        ({"power": "480 kW"}, "needs its flow"),
        ({"flow": "480 l/s", "time": "2026-07-02T10:00"}, "is dated 2026-07-01"),
        ({"flow": "480 l/s", "time": "25:00"}, "time: .* is not an ISO"),
        ({"flow": "480 l/s"}, "neither the head nor the shaft power"),
        (WORN.point(0.4, flow_by=3.6), "far beyond the curve"),
    ],
)
def test_a_wrong_point_is_explained_and_nothing_is_stored(run, point, message):
    accounts_in(run.data)
    with pytest.raises(NasosError, match=message):
        run.add([point])
    assert read_field_tests(run.data / FILE_NAME) == []


def points_in(path, day=None):
    points = read_points(path, SITE.units[0], day, ZONE).points
    return [(p.time, {name: one.value for name, one in p.given.items()}) for p in points]


TWO_POINTS = [
    (at(f"{DAY}T09:00"), approx({"flow": 0.5055, "vacuum": 0.31 * 98066.5})),
    (at(f"{DAY}T09:15"), approx({"flow": 0.458})),
]


@pytest.mark.parametrize(
    "content",
    [
        "Испытание\n\n№;Дата;Время;Подача;Вакуум\n;;;л/с;кгс/см2\n"
        "1;01.07.2026;9:00;505,5;0,31\n2;;9:15;458;-\nСреднее;;;482\nИнженер: Каримов\n".encode(
            "cp1251"
        ),
        "Time\tps1.p1.flow [l/s]\tvacuum (kgf/cm2)\n9:00\t505.5\t0.31\n09:15:00\t458\n".encode(
            "utf-16"
        ),
        b"time,flow [l/s],vacuum [at]\n7/1/2026 9:00 AM,505.5,.31\n2026-07-01T04:15Z,458,\n",
    ],
)
def test_tables_are_read_as_people_save_them(tmp_path, content):
    (tmp_path / "test.csv").write_bytes(content)
    assert points_in(tmp_path / "test.csv", date(2026, 7, 1)) == TWO_POINTS


def test_a_workbook_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "test.xlsx", {"default_date_format": "hh:mm"}) as book:
        book.add_worksheet().write(0, 0, "A cover")
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ["Date", "Time", "Flow, l/s", "Vacuum, kgf/cm2"])
        sheet.write(3, 1, date(2026, 7, 1), book.add_format({"num_format": "dd.mm.yyyy"}))
        sheet.write_row(3, 2, [time(9), 505.5, 0.31])
        sheet.write_row(4, 2, [time(9, 15), 458])
    assert points_in(tmp_path / "test.xlsx") == TWO_POINTS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("power [kW]\n4\n", "no row of headings"),
        ("flow\n4\n", ':1: "flow": a unit of flow is missing'),
        ("flow [l/s],powerr [kW]\n4,5\n", 'Did you mean "power"'),
        ("flow [l/s],Q [l/s]\n4,5\n", "two columns give flow"),
        ("ps1.p2.flow [l/s]\n4\n", "the test is of ps1.p1"),
        ("flow [l/s],power [kW]\n4,5\n4,5,5\n", ":3: more cells than headings"),
        ("flow [l/s];power [kW]\n4;5\n4o;5\n", ':3: "flow .*"4o" is not a number'),
        ("flow [l/s];power [kW]\n;5\n4;5\n", ":2: a point needs its flow"),
        ("time;flow [l/s]\n9:00;4\n", "needs its date"),
        ("time (UTC);flow [l/s]\n2026-07-01 9:00;4\n", "in the site's zone"),
        ("time;flow [l/s]\n01/07/2026 9:00;4\n", "is ambiguous"),
        ("time;flow [l/s]\n31.06.2026 9:00;4\n", "is not a date"),
        pytest.param("flow [l/s]\n" + "4\n" * 101, "1 to 100 points, not 101", id="long"),
    ],
)
def test_a_wrong_table_is_explained(tmp_path, content, message):
    (tmp_path / "test.csv").write_text(content)
    with pytest.raises(NasosError, match=message):
        points_in(tmp_path / "test.csv")
