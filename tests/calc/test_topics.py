"""The topics of `nasos calc` in use: options, site files, tables, plots and mistakes."""

import importlib
import json
import pkgutil
import re
import shlex
from datetime import date

import openpyxl
import pytest
from pytest import approx

import analytics.calc
from plant.errors import NasosError
from tests.calc.running import COMMAND, calc, table
from tests.support.processes import nasos
from tests.support.sites import ROOT, site_document, write_site

SITE, DEMAND, NETWORK = (
    shlex.quote(str(ROOT / "examples" / name))
    for name in ("station.yaml", "demand.csv", "network.yaml")
)
BED = "--side-slope 1.5 --slope 0.0004 --manning 0.02"
DEPTH = f"normal-depth --flow 10m3/s --bottom-width 3m {BED}"
PIPE = "pipe-loss --flow 450l/s --length 310m --diameter 450mm --roughness 0.5mm"
SIPHON = (
    "siphon --crest-level 106m --inlet-level 103m --outlet-level 100m --diameter 200mm "
    "--rising-length 20m --falling-length 25m --roughness 0.5mm"
)
DIAMETER = (
    "economic-diameter --flow 1m3/s --time 4000h --length 900m --manning 0.012 --price 0.02 "
    "--efficiency 80% --size 500mm=28 --size 900mm=58 --size 1400mm=104"
)
REGULATION = f"regulation --site {SITE} --flow 450l/s"
WITH_PLOTS = [
    DEPTH,
    PIPE,
    SIPHON,
    DIAMETER,
    f"{REGULATION} --lift 70m --time 3000h --price 900 --investment speed=9e8",
    "suction --npsh-required 6m --axis-level 102m --forebay-level 101m --altitude 320m",
    f"network {NETWORK} --temperature 20degC",
    "drop --flow 20m3/s --drop 38m --time 4000h --turbine-flow 15m3/s",
    f"design-duty --schedule {DEMAND} --loss 3m",
    f"rank-pumps --site {SITE} --flow 450l/s --head 77.5m",
    f"season-plan --site {SITE} --schedule {DEMAND} --own-needs 2%",
]
WITHOUT = [
    f"bottom-width --flow 10m3/s --depth 1.5m {BED}",
    f"canal-capacity --bottom-width 3m --depth 1.5m {BED}",
    "motor-power --flow 300l/s --head 8m --efficiency 78% --air-temperature 40degC",
]


def topic(line):
    return line.split()[0]


def test_the_fixed_form_of_normal_depth():
    result = nasos("calc", *DEPTH.split(), "--format", "json")
    assert (json.loads(result.stdout)["depth_m"], result.stderr) == (approx(1.7313, abs=1e-4), "")


@pytest.mark.parametrize("line", WITH_PLOTS, ids=topic)
def test_a_table_and_a_plot(line, tmp_path):
    printed = table(line, "--plot", tmp_path / "plot.svg")
    assert re.search(r"\d\.\d", printed)
    assert not re.search(r"\b(nan|None|inf)\b", printed)
    assert (tmp_path / "plot.svg").read_text(encoding="utf-8").count("<path") > 20


@pytest.mark.parametrize("line", WITH_PLOTS + WITHOUT, ids=topic)
def test_no_absurd_value_gets_through(line):
    words = shlex.split(line)
    for place, word in enumerate(words):
        if words[place - 1].startswith("--") and (own := re.fullmatch(r"[\d.]+([^=]*)", word)):
            for number in ("1e300", "-1e300", "nan"):
                with pytest.raises(NasosError, match=r"must be \S+ to |is not a number"):
                    calc(shlex.join([*words[:place], number + own[1], *words[place + 1 :]]))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{DEPTH} --flow 10", '--flow: "10" needs a unit of flow'),
        (f"{DEPTH} --manning 2", "must be 0.008 to 0.2, not 2"),
        (f"{DEPTH} --side-slope 0 --bottom-width 0m", "must be 0.01 to 1,000 m"),
        (f"{DEPTH} --flow 5000m3/s --side-slope 0", "no depth of 0.001 to 30 m"),
        (f"{DEPTH} --plot plot.bmp", "must end in one of .png"),
        (f"bottom-width --flow 1m3/s --depth 3m {BED}", "carry 15.65 to"),
        (f"{PIPE} --roughness 0.5m", "roughness must be 0 to 22.5 mm, not 500 mm"),
        (f"{PIPE} --manning 0.012", "just one of roughness, manning and friction"),
        (f"{PIPE} --loss 3m", "either the flow or the loss"),
        (f"{PIPE} --pipe lenght=3m", 'Did you mean "length"'),
        (f"{PIPE} --station ps1", "--station needs --site"),
        (f"pipe-loss --flow 1m3/s --site {SITE} --main nort", 'Did you mean "north"'),
        (f"{SIPHON} --crest-level 112m", "boils at 10.11 m. Keep it below 107.31 m"),
        (f"{SIPHON} --inlet-level 99m", "must lie above the outlet"),
        (f"{DIAMETER} --size 1600mm", "as in 900mm=58"),
        (f"{DIAMETER} --size 0.9m=70", "900 mm is given twice"),
        (f"{DIAMETER} --main 2", "--main needs --site"),
        (f"{DIAMETER} --site {SITE} --main 2", 'no main "2"'),
        (f"{PIPE} --main north", "--main needs --site"),
        ("regulation --flow 1m3/s", "give --site"),
        (f"{REGULATION} --flow 2m3/s", "no method gives 2 m3/s"),
        (f"{REGULATION} --investment sped=1", 'Did you mean "speed"'),
        (f"{REGULATION} --against blade-angle", "the model has one curve"),
        (f"suction --site {SITE} --flow 100l/s", "off the suction curve of ps1.p1, about 0.24"),
        ("suction --speed 960rpm --flow 1m3/s --cavitation-coefficient 99", "600 to 1,500"),
        ("suction --allowable-vacuum 4m", "needs the flow and the diameter"),
        ("motor-power --shaft-power 99kW --air-temperature 55degC", "-60 to 50 degC"),
        (f"design-duty --schedule {DEMAND}", "give --loss or --length"),
        (f"season-plan --site {SITE}", "give --schedule, or a --site with the station's plan"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_mistake_is_named(line, message):
    with pytest.raises(NasosError, match=re.escape(message)):
        calc(line)


@pytest.mark.parametrize(
    ("line", "note"),
    [
        (f"{DEPTH} --formula pavlovsky --flow 400m3/s", "outside 0.1 to 3 m"),
        (f"{DEPTH} --formula agroskin --manning 0.05", "outside 0.009 to 0.04"),
        (f"{DEPTH} --slope 0.02", "The flow is rapid"),
        (f"{PIPE} --flow 1l/s", "between 2,000 and 4,000"),
        (f"{PIPE} --roughness 20mm", "below Colebrook's"),
        (f"{REGULATION} --flow 150l/s --lift 10m", "outside 50 to 100 %"),
        (f"{REGULATION} --flow 550l/s", "the maker's consent"),
        ("suction --speed 960rpm --flow 1m3/s", "Rudnev's estimate"),
        (f"{DIAMETER} --price 0.0001 --flow 300l/s", "at an end of the list"),
        (f"{DIAMETER} --flow 30m3/s", "No size keeps the velocity"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_doubtful_result_is_flagged(line, note):
    assert note in " ".join(table(line).split())


def test_the_site_file_fills_in_and_an_option_overrules_it(tmp_path):
    pipe = {"length": "310 m", "diameter": "450 mm", "roughness": "0.5 mm"}
    document = site_document(
        {"p1": {"suction": {"diameter": "500 mm", "resistance": "2 s2/m5"}}},
        {"mains": {"north": {"pipes": [pipe]}}},
        fixed={"ps1.water_temperature": "30 degC"},
        pump_alarms={"cavitation": {"limit": "1.5 m"}},
    )
    site = "--site", write_site(tmp_path, document)
    assert calc("pipe-loss --flow 450l/s", *site) == calc(f"{PIPE} --temperature 30degC")
    wider = "--diameter 600mm --temperature 5degC"
    assert calc(f"pipe-loss --flow 450l/s {wider}", *site) == calc(f"{PIPE} {wider}")
    by_hand = calc(
        "suction --npsh-required 5.9m --suction-loss 0.4608m --margin 1.5m --altitude 320m "
        "--temperature 30degC --axis-level 102.5m"
    )
    assert calc("suction --flow 480l/s", *site) == by_hand
    sizes = "economic-diameter --flow 1m3/s --time 4000h --size 600mm=9e5 --size 900mm=2e6"
    known = "--length 310m --roughness 0.5mm --price 900 --efficiency 84.55% --temperature 30degC"
    assert calc(sizes, *site) == calc(f"{sizes} {known}")


def test_the_price_is_the_mean_of_the_tariff():
    way = calc(REGULATION)["methods"][0]
    assert way["yearly_cost"] / way["yearly_energy_kwh"] == approx(
        (5 * 1350 + 8 * 600 + 11 * 900) / 24
    )


def test_a_units_motor_is_sized_for_its_worst_lift():
    found = calc(f"motor-power --site {SITE} --lift 80m --lift 66m")
    duty = calc(f"season-plan --site {SITE} --schedule {DEMAND}")["greatest_power_kw"]
    assert found == calc(f"motor-power --site {SITE} --lift 66m")
    assert (found["input_power_kw"] > duty, found["enough"]) == (True, True)


def test_a_motors_table_of_efficiency_counts(tmp_path):
    motor = {"rated_power": "600 kW", "efficiency": {"50 %": "70 %", "100 %": "80 %"}}
    site = "--site", write_site(tmp_path, site_document({"p1": {"motor": motor}}))
    found = calc("motor-power --shaft-power 450kW", *site)
    assert found["input_power_kw"] == approx(450 / 0.75, rel=1e-5)  # on 100 chords
    sizes = "economic-diameter --flow 1m3/s --time 4000h --length 1km --roughness 1mm "
    sizes += "--size 600mm=9e5 --size 900mm=2e6"
    at_best_point = 998.21 * 9.80665 * 0.4 * 89 / 0.89 / 600e3
    known = f"--efficiency {89 * (0.6 + 0.2 * at_best_point)}%"
    assert calc(sizes, *site)["yearly_cost"] == approx(
        calc(f"{sizes} {known}", *site)["yearly_cost"], rel=1e-5
    )


def test_an_inlets_diameter_overrules_that_of_the_unit(tmp_path):
    site = "--site", write_site(tmp_path, site_document({"p1": {"model": "D500-65"}}))
    duty = "suction --flow 140l/s --diameter 250mm"
    assert calc(duty, *site)["npsh_required_m"] == approx(
        calc(f"{duty} --allowable-vacuum 5.5m")["npsh_required_m"]
    )


def test_pumps_are_ranked_in_the_water_of_the_only_station(tmp_path):
    site = "--site", write_site(tmp_path, site_document(fixed={"ps1.sediment": "50 kg/m3"}))
    duty = "rank-pumps --flow 450l/s --head 77.5m"
    assert calc(duty, *site) == calc(f"{duty} --station ps1", *site)


def test_the_stations_plan_serves_as_the_schedule(tmp_path):
    plan = [{"from": "05-01", "to": "05-31", "flow": "300 l/s"}]
    site = write_site(tmp_path, site_document(station={"plan": plan, "own_needs": "3 %"}))
    found = calc("season-plan --site", site)
    assert found["volume_m3"] == approx(0.3 * 31 * 86400)
    assert found["cost"] == approx(900 * 1.03 * found["pumping_energy_kwh"])
    assert calc("design-duty --site", site)["design_head_m"] == approx(70 + 41.8 * 0.3**2)


def test_a_settled_number_of_working_units_holds():
    found = calc(f"design-duty --schedule {DEMAND} --loss 3m --working-units 7")
    assert (found["working_units"], found["standby_units"]) == (7, 2)
    assert found["unit_flow_m3s"] == approx(found["greatest_flow_m3s"] / 7)


def test_a_schedule_in_the_forms_in_which_people_keep_it(tmp_path):
    forms = {
        "days.csv": "days,flow [m3/s],lift [m]\n10,2.5,20.5\n31,0,\n11,5,22\n",
        "russian.csv": "График\n\nFrom;To;Flow, л/с;Lift, м\n01.05.2026;10.05.2026;2 500;20,5\n"
        "21.07.2026;31.07.2026;5 000;22\n",
        "volumes.csv": "period\tdays\tvolume [m3]\tlower level [m]\tupper level [m]\n"
        "May\t10\t2160000\t100\t120.5\nJuly\t11\t4752000\t99\t121\nTotal\t21\t6912000\t\t\n",
    }
    for name, text in forms.items():
        (tmp_path / name).write_text(text, encoding="cp1251")
    book = openpyxl.Workbook()
    book.active.append(["from", "to", "flow [m3/h]", "lift [m]"])
    book.active.append([date(2026, 5, 1), date(2026, 5, 10), 9000, 20.5])
    book.active.append([date(2026, 7, 21), date(2026, 7, 31), 18000, 22])
    book.save(tmp_path / "book.xlsx")
    for name in (*forms, "book.xlsx"):
        found = calc("design-duty --loss 0m --schedule", tmp_path / name)
        assert (found["volume_m3"], found["mean_lift_m"]) == approx((6_912_000, 21.53125)), name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no row of headings"),
        ("days,flow\n1,2", ":1: .* needs its unit"),
        ("days,flow [m3/s],lift [m]\n1,2,3\n1,x,3", ':3: flow: "x" is not a number'),
        ("days,flow [m3/s],lift [m]\n1,2,3\n1,2,", ":3: lift is missing"),
        ("days,flow [m3/s],lift [m]\n1,-2,3", ":2: the flow must be 0 to"),
        ("days,flow [m3/s],lift [m]\n300,2,3\n300,2,3", "must be 0 to 366 d, not 600 d"),
        ("days,flow [m3/s],lift [m]\n1,0,3", "no period of the schedule has any flow"),
        ("from,to,flow [m3/s]\n05/01/2026,05/02/2026,1", ":2: .* is not a date"),
        ("from,to,flow [m3/s]\n2026-05-01,2026-05-10,1\n2026-05-10,2026-05-20,1", ":3: a period"),
        ("days,flow [m3/s]\n1,1", "give --lift"),
        ("days,flow [m3/s],lift [m]\n10,2,5,20", ":2: the row has more cells than headings"),
    ],
)
def test_a_wrong_schedule(text, message, tmp_path):
    (tmp_path / "demand.csv").write_text(text)
    with pytest.raises(NasosError, match=message):
        calc("design-duty --loss 1m --schedule", tmp_path / "demand.csv")


MAIN = "pipes: {main: {from: a, to: b, resistance: 35 s2/m5}}\n"


def test_a_network_takes_the_stations_units(tmp_path):
    pumps = "pumps: {one: {from: low, to: a, unit: p1}}"
    (tmp_path / "net.yaml").write_text(f"levels: {{low: 0 m, b: 70 m}}\n{MAIN}{pumps}")
    (pump,) = calc(f"network --site {SITE}", tmp_path / "net.yaml")["pumps"]
    assert (pump["flow_m3s"], pump["head_m"]) == approx((0.5056, 80.68), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", '"levels" is missing'),
        (f"{MAIN}levels: {{a: 5, b: 0 m}}", ':2: levels.a: "5" needs a unit'),
        (f"{MAIN}levels: {{a: 5 m}}", '"b" is a dead end'),
        (f"{MAIN}levels: {{a: 5 m, b: 0 m, c: 1 m}}", '"c" is on no link'),
        (f"{MAIN}levels: {{b: 5 m}}\noutlets: {{a: 0 m}}", '"main" starts at an outlet'),
        (MAIN.replace("35", "0") + "levels: {a: 5 m, b: 0 m}", "lose nothing|must be"),
        (
            MAIN.replace("}}", ", check_valve: yes}}")
            + "levels: {b: 5 m}\njunctions: {a: {draw: 1 l/s}}",
            'flow back through "main"',
        ),
        (f"{MAIN}levels: {{b: 5 m}}\npumps: {{p: {{from: b, to: a, unit: p1}}}}", "needs --site"),
    ],
)
def test_a_wrong_network(text, message, tmp_path):
    (tmp_path / "net.yaml").write_text(text)
    with pytest.raises(NasosError, match=message):
        calc("network", tmp_path / "net.yaml")


def test_the_manual_has_every_topic_and_every_public_name():
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    names = [f"calc {name}" for name in COMMAND.commands]
    for found in pkgutil.walk_packages(analytics.calc.__path__, "analytics.calc."):
        names += [
            f"`{name}`" for name in getattr(importlib.import_module(found.name), "__all__", ())
        ]
    assert len(names) > 30
    assert [name for name in names if name not in manual] == []
