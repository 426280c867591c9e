import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytics.capabilities import capabilities
from nasos.demo import SITE_FILE
from plant.errors import NasosError
from plant.sitefile import load_site
from tests.support.bench import devices_for
from tests.support.sites import ROOT, make_site

EXAMPLE = (ROOT / "examples/station.yaml").read_text(encoding="utf-8")


@pytest.fixture
def load(tmp_path):
    shutil.copy(ROOT / "examples/14NDs.csv", tmp_path)

    def load(text, encoding="utf-8"):
        (tmp_path / "site.yaml").write_bytes(text.encode(encoding))
        return load_site(tmp_path / "site.yaml")

    return load


def problems(load, text):
    with pytest.raises(NasosError) as caught:
        load(text)
    return [line.partition("site.yaml")[2] for line in str(caught.value).splitlines()]


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


MISTAKES = [
    (
        "timezone: Asia/Tashkent",
        "timezone: Asia/Tashkend",
        "timezone",
        'Did you mean "Asia/Tashkent"?',
    ),
    ('to: "22:00"', 'to: "25:00"', "tariffs.irrigation.zones", "25:00"),
    ("altitude: 320 m", "altitud: 320 m", "stations.ps1.altitud", 'Did you mean "altitude"?'),
    ("design_lift: 70 m", "design_lift: 70", "stations.ps1.design_lift", "needs a unit of length"),
    ("model: 14NDs", "model: 14NDS", "stations.ps1.units.p1.model", 'Did you mean "14NDs"?'),
    ("main: north", "main: nord", "stations.ps1.units.p1.main", 'Did you mean "north"?'),
    (
        "diameter: 500 mm",
        "diameter: 500 m",
        "stations.ps1.units.p1.suction.diameter",
        "implausible",
    ),
    ("630 kW", "630 kPa", "stations.ps1.units.p1.motor.rated_power", "not of power"),
    ("port: 5020", "port: 70000", "devices.plc.modbus.port", "65535"),
    ("p1.running", "p2.running", "devices.plc.points.ps1.p2.running", 'no unit "p2"'),
    ("order: CDAB", "order: CDBA", "devices.plc.points.ps1.p1.power.order", "Did you mean"),
    (
        "p1.suction_pressure",
        "p1.suction_presure",
        "devices.plc.points",
        'Did you mean "suction_pressure"?',
    ),
    (
        "outlet, unit: m",
        "outlet, unit: kPa",
        "devices.levels.points.ps1.upper_level",
        "not of length",
    ),
    ("above: 75 degC", "above: 75 kW", "alarms", "not of temperature"),
]


def test_every_mistake_is_told_in_one_run_with_its_line_and_key(load):
    text = EXAMPLE
    for right, wrong, *_ in MISTAKES:
        text = text.replace(right, wrong, 1)
    for found, (_, wrong, key, advice) in zip(problems(load, text), MISTAKES, strict=True):
        assert found.startswith(f":{line_of(text, wrong)}: {key}")
        assert advice in found


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("currency: UZS", "currency: UZS\ncurrency: USD", "line 6"),
        ("format: 1", "format: 2", "Upgrade Nasos"),
        ("    name: First", "\tname: First", "tab"),
        ("north: {resistance: 35 s2/m5}", "north: {resistance: 35 s2/m5", ":"),
        ("port: 1883", "port: 1883, username: a, password: '${NASOS_UNSET}'", "NASOS_UNSET"),
        ("ps1.p1.power", "ps1.p1.head", "computes head itself"),
        ("630 kW", "630 W", "gives the water"),
        ("every: 1 s", "every: 10 s\n    stale_after: 5 s", "longer than the period"),
        ("ps1/outlet", "'ps1/#'", "no + or #"),
        ("14NDs.csv", "absent.csv", "absent.csv"),
        ('from: "22:00"', 'from: "21:00"', "overlap"),
        ("alarms:", "fixed: {ps1.lower_level: 101 m}\nalarms:", "already"),
        ("alarms:", "fixed: {ps1.sediment: -4 kg/m3}\nalarms:", "Expected 0 to 1000 kg/m3"),
        ("alarms:", "fixed: {ps1.water_temperature: 20 K}\nalarms:", "Expected 0 to 100 degC"),
        ("efficiency: 95 %", "efficiency: {50 %: , 100 %: 95 %}", "efficiency is missing"),
        ("efficiency: 95 %", "efficiency: {50 %: 90 %, 50%: 95 %}", "has an efficiency already"),
    ],
)
def test_one_mistake_is_one_message(load, right, wrong, message):
    (found,) = problems(load, EXAMPLE.replace(right, wrong, 1))
    assert message in found


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_as_notepad_saves_it(load, encoding):
    text = EXAMPLE.replace("First lift", "Первый подъём").replace("630 kW", "630 кВт")
    site = load(text.replace("\n", "\r\n").replace("units:\r\n ", "units:\r\n\xa0"), encoding)
    assert ["windows-1251" in warning for warning in site.warnings] == [True] * (
        encoding == "cp1251"
    )
    assert site.stations["ps1"].name == "Первый подъём"
    assert site.devices == load(EXAMPLE).devices


def test_words_that_yaml_would_turn_into_something_else(load):
    text = EXAMPLE.replace('"22:00"', "22:00").replace("north", "no").replace("First lift", "007")
    station = load(text).stations["ps1"]
    assert (station.name, station.units["p1"].main.name, station.tariff.zones[0].end) == (
        "007",
        "no",
        1320,
    )


def test_a_secret_comes_from_the_environment(load, monkeypatch):
    monkeypatch.setenv("SECRET", "a: {b} #c")
    text = EXAMPLE.replace("port: 1883", 'port: 1883, username: n, password: "${SECRET}"')
    assert load(text).devices["levels"].broker.password == "a: {b} #c"


@pytest.mark.parametrize("secret", ["hunter", "123456789:" + "Ab-" * 30])
@pytest.mark.parametrize("old", ["port: 1883", "model: 14NDs", "altitude: 320 m"])
def test_a_secret_under_the_wrong_key_is_not_repeated(load, monkeypatch, old, secret):
    monkeypatch.setenv("SECRET", secret)
    with pytest.raises(NasosError, match=r"\$\{SECRET\}") as error:
        load(EXAMPLE.replace(old, f'{old.partition(":")[0]}: "${{SECRET}}"'))
    assert secret[:6] not in str(error.value) and secret[-6:] not in str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "just words",
        "\0\1\2",
        "stations: " + "[" * 100_000,
        "stations: &a [*a]",
        "a0: &a0 [x, x]\n"
        + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}, *a{n}]\n" for n in range(25)),
        "stations: !!python/object/apply:os.getcwd []",
    ],
    ids=range(7),
)
def test_what_is_no_site_file(load, text):
    assert problems(load, text)


def test_a_point_list_is_repeated_for_each_unit():
    points = {point.tag: point for point in load_site(SITE_FILE).devices["ps1_plc"].points}
    assert [points[f"ps1.p{n}.power"].address for n in (1, 2, 3)] == [2, 12, 22]
    assert [points[f"ps1.p{n}.running"].address for n in (1, 2, 3)] == [0, 1, 2]
    assert ("ps1.p2.flow" in points, "ps1.p3.flow" in points) == (True, False)


def device(signal, **point):
    return {
        "plc": {
            "modbus": {"host": "127.0.0.1"},
            "points": {f"ps1.p1.{signal}": {"address": 0, **point}},
        }
    }


def test_an_absolute_pressure_becomes_gauge_pressure():
    site = make_site(devices=device("suction_pressure", unit="bar", absolute=True, scale=0.01))
    (point,) = site.devices["plc"].points
    assert 73 * point.gain + point.bias == approx(73_000 - 97_540, abs=1)


@pytest.mark.parametrize(
    ("signal", "unit", "leaves_in"),
    [
        ("bearing_temperature_upper", "degF", "degC"),
        ("flow_2", "l/s", "m3/s"),
        ("power_a", "W", "kW"),
        ("current_b", "A", "A"),
        ("cooling_water", "l/min", "l/min"),
        ("starts", None, ""),
    ],
)
def test_further_signals(signal, unit, leaves_in):
    assert (
        make_site(devices=device(signal, unit=unit)).tags[f"ps1.p1.{signal}"].measure.name
        == leaves_in
    )


def test_a_manuals_numbering_gets_a_hint():
    (warning,) = make_site(devices=device("running", address=40003)).warnings
    assert "write 2" in warning


def test_what_a_unit_gets_and_what_one_more_instrument_adds():
    site = make_site(
        devices=devices_for(["p1.flow", "p1.suction_pressure", "p1.discharge_pressure"])
    )
    (unit,) = capabilities(site).values()
    assert {"head", "cavitation_margin", "bep_ratio"} <= set(unit.measured)
    assert unit.estimated == ["flow_estimate", "flow_uncertainty"]
    assert "pump_efficiency" in unit.missing["power is not measured"]
    assert unit.gains == {"power": (unit.missing["power is not measured"], [])}


DEMO_LINES = SITE_FILE.read_text(encoding="utf-8").splitlines()
DAMAGE = st.sampled_from(
    ["", "0", "-1", "null", "[]", "{}", "[1]", "{a: b}", "x", "1e400 m", "0 m", "'*'", "true"]
)


@given(
    st.lists(st.tuples(st.integers(0, len(DEMO_LINES) - 1), st.integers(0, 9), DAMAGE), max_size=4)
)
def test_a_damaged_file_is_a_site_or_a_message(tmp_path_factory, damages):
    lines = list(DEMO_LINES)
    for number, field, damage in damages:
        parts = lines[number].split(": ")
        place = field % len(parts)
        tail = "".join(parts[place].partition(",")[1:]) or "}" * parts[place].count("}")
        parts[place] = damage + tail if place else parts[0]
        lines[number] = ": ".join(parts)
    path = tmp_path_factory.mktemp("site") / "site.yaml"
    path.write_text("\n".join(lines), encoding="utf-8")
    try:
        assert len(capabilities(load_site(path))) <= 7
    except NasosError as error:
        assert str(error).startswith(f"{path}:")


@pytest.mark.parametrize(
    ("written", "message"), [("token:hush", "put a space"), ("token: sh,hush", "holds a comma")]
)
def test_a_slip_beside_a_secret_does_not_repeat_it(tmp_path, written, message):
    path = tmp_path / "site.yaml"
    path.write_text(f"stations: {{a: {{}}}}\ninfluxdb: {{url: 'http://a', bucket: b, {written}}}")
    with pytest.raises(NasosError, match=f"site.yaml:2: influxdb: .*{message}") as error:
        load_site(path)
    assert "hush" not in str(error.value)
