"""The manual against the product."""

import re
import shlex
from unittest.mock import Mock

import pytest
import typer
import yaml

from analytics.alarms.troubles import Trouble
from api.app import create_app
from nasos.cli import app
from plant import pump_alarms, signals
from plant.sitefile.devices.conversion import SHARED_KEYS
from simulator.scenarios import SCENARIOS
from tests.support.sites import ROOT, make_site

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(pattern):
    return "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob(pattern))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


def yaml_blocks(page):
    return [yaml.safe_load(block) for block in blocks(page, "yaml")]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def options(command):
    own = [name for parameter in command.params for name in parameter.opts if name.startswith("--")]
    return own + [
        name for part in getattr(command, "commands", {}).values() for name in options(part)
    ]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("tags.md", [*signals.UNIT_MEASURED, *signals.STATION_MEASURED]),
        ("tags.md", [*signals.UNIT_DERIVED, *signals.STATION_DERIVED]),
        ("tags.md", [*signals.UNIT_AUXILIARY, *signals.STATION_AUXILIARY]),
        ("pump-alarms.md", pump_alarms.DEFAULTS.keys() - {"early_warning"}),
        ("alarms.md", [trouble.tag for trouble in Trouble]),
        ("devices.md", SHARED_KEYS.split()),
        ("simulator.md", SCENARIOS),
        ("*.md", options(typer.main.get_command(app))),
    ],
)
def test_every_public_name_is_described(page, names):
    assert names
    assert [name for name in names if f"{name}`" not in text(page)] == []


def test_every_route_is_described():
    paths = create_app(Mock(), Mock()).openapi()["paths"]
    named = set(re.findall(r"(?:/api/v1)?(/[\w{}/-]+)", text("*.md")))
    named |= {f"/reports/{name}" for name in re.findall(r"`([\w-]+)`", text("reports.md"))}
    assert len(paths) > 40
    assert [path for path in paths if path.removeprefix("/api/v1") not in named] == []


def test_links_lead_somewhere():
    for page in PAGES:
        for link in re.findall(r"\]\((?!http)([^)]+)", page.read_text(encoding="utf-8")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {link}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {link}"


def test_the_commands_that_are_shown_have_those_options():
    script = "".join(blocks("*.md", "sh")).replace("\\\n", " ")
    lines, root = re.findall(r"^nasos (.*)", script, re.MULTILINE), typer.main.get_command(app)
    assert len(lines) > 40
    for line in lines:
        command, words = root, shlex.split(line, comments=True)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        assert {word for word in words if word.startswith("--")} <= set(options(command)), line


def test_the_python_example_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    (example,) = blocks("calculations.md", "python")
    exec(example, {})
    assert capsys.readouterr().out == "trimming\n"


@pytest.mark.parametrize("page", ["mqtt.md", "opcua.md"])
def test_the_example_of_a_protocol_loads(page):
    (block,) = yaml_blocks(page)
    site = make_site(**block)
    assert (len(site.devices), site.warnings) == (1, ())


@pytest.mark.parametrize(
    "page", ["history.md", "influxdb.md", "pump-alarms.md", "plc.md", "notifications.md"]
)
def test_the_examples_of_a_page_load(page, monkeypatch):
    for name in re.findall(r"\$\{(\w+)\}", text(page)):
        monkeypatch.setenv(name, "123456789:secret")
    sections = {key: value for block in yaml_blocks(page) for key, value in block.items()}
    assert sections
    assert make_site({"p1": {}, "p2": {}}, **sections).warnings == ()


def test_the_examples_of_the_accounts_load():
    (tariffs,), (stations,) = yaml_blocks("tariffs.md"), yaml_blocks("energy.md")
    site = make_site(station=stations["stations"]["ps1"] | {"tariff": "irrigation"}, **tariffs)
    station = site.station("ps1")
    assert (len(station.tariff.changes), len(station.accounting.plan), site.warnings) == (1, 2, ())


def test_the_example_of_loops_loads():
    plc = {"modbus": {"host": "192.0.2.10"}, "repeat": {"list": "gauges", "for": "ps1.p1"}}
    site = make_site(devices={"plc": plc}, **yaml_blocks("devices.md")[0])
    assert [point.loop for point in site.devices["plc"].points] == [(0, 16e5), (0, 0.8)]


def test_the_yaml_examples_load():
    sections = {}
    for block in yaml_blocks("devices.md") + yaml_blocks("alarms.md"):
        sections |= block
    site = make_site(
        {"p1": {}, "p2": {}}, fixed={"ps1.p1.bearing_temperature_upper": "50 degC"}, **sections
    )
    assert [point.address for point in site.devices["plc"].points] == [0, 100, 1, 120]
    assert site.rules and site.warnings == ()
