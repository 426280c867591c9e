"""The handbooks' problems on regulation, suction and sizing, by their numbers there.

Each answer was worked out again apart from Nasos. Where a book prints another, the test says so.
"""

import pytest
from pytest import approx

from analytics.calc.friction import Conduit
from analytics.calc.network import Link, solve_network
from analytics.calc.ranges import OutOfRange
from analytics.calc.regulation import compare_regulation
from analytics.calc.schedule import Period
from analytics.calc.season import season_plan
from analytics.calc.selection import rank_pumps
from analytics.calc.sizing import design_duty
from tests.calc.pumps import BARE, bare_unit, by_method, model
from tests.calc.running import calc
from tests.support.sites import make_site

HOUR, DAY = 3600, 86400
TEN_METRES_OF_AIR = "--air-pressure 97.89kPa"


def regulated(unit, flow, lift, resistance=0):
    return by_method(
        compare_regulation(unit, flow=flow, lift=lift, resistance=resistance, time=HOUR)
    )


def test_problem_1_4_the_motor_of_a_small_pump():
    found = calc("motor-power --flow 300l/s --head 8m --efficiency 78% --motor-efficiency 94%")
    assert (found["shaft_power_kw"], found["input_power_kw"]) == approx((30.12, 32.04), abs=0.01)
    assert 1.2 < found["reserve_factor"] < 1.3
    assert found["standard_rating_kw"] == 45


def test_problem_1_10_the_motor_of_a_large_pump():
    head = 2.8 + 68 + 1.6 + 8.5 + 1.5
    found = calc(
        f"motor-power --flow 1.2m3/s --head {head}m --efficiency 83% --motor-efficiency 90%"
    )
    assert (found["shaft_power_kw"], found["input_power_kw"]) == approx((1166.2, 1295.8), abs=0.1)
    assert (found["reserve_factor"], found["standard_rating_kw"]) == (1.05, 1250)


def test_problem_2_5_the_suction_height_in_water_of_35_degrees():
    # The book's 10 − 0.59 − 0.041 × 75 is 6.33, not the 7.44 that it prints.
    found = calc(
        f"suction --npsh-required {0.041 * 75}m --temperature 35degC --air-pressure 97.48kPa "
        "--margin 0m"
    )
    assert found["suction_height_m"] == approx(6.35, abs=0.005)


@pytest.mark.parametrize(
    ("speed", "flow", "head", "kilowatts"),
    [(1450, 0.07681, 111.48, 113.4), (1800, 0.11154, 140.64, 214.9)],
)
def test_problem_3_3_a_pump_on_the_system_of_3_2(speed, flow, head, kilowatts):
    flows = [0, 0.02, 0.04, 0.06, 0.08, 0.1]
    unit = bare_unit(model(1450, flows, [155, 151, 144, 131, 107, 72], [0, 32, 59, 71, 74, 65]))
    main = Conduit(length=608, diameter=0.2, roughness=0.0005, minor_loss=11.08)
    links = [Link("pump", "low", "a", unit, speed=speed), Link("main", "a", "high", main)]
    (found,) = solve_network(links, levels={"low": 0, "high": 85}).pumps
    assert (found.flow_m3s, found.head_m, found.shaft_power_kw) == approx(
        (flow, head, kilowatts), rel=5e-4
    )


def test_problem_3_12_a_second_main_takes_the_pump_off_its_curve():
    # The book asks how much the flow gains. At the curve's last point 3.6 m are still to spare.
    links = [
        Link("pump", "low", "a", bare_unit("32D-19")),
        Link("first", "a", "high", Conduit(length=1300, diameter=0.8, manning=0.011)),
        Link("second", "a", "high", Conduit(length=1000, diameter=0.6, manning=0.011)),
    ]
    levels = {"low": 0, "high": 15}
    assert solve_network(links[:2], levels=levels).pumps[0].flow_m3s == approx(1.6153, abs=1e-4)
    with pytest.raises(OutOfRange, match=r"off its curve, 0 to 1\.807 m3/s"):
        solve_network(links, levels=levels)


def test_problem_3_15_a_duty_at_730_rpm():
    # Only the middle point is the problem's: 500 l/s, 22 m and 150 kW at 960 rpm.
    efficiency = 100 * 998.21 * 9.80665 * 0.5 * 22 / 150e3
    unit = bare_unit(model(960, [0.3, 0.5, 0.7], [26, 22, 15], [60, efficiency, 60]))
    found = regulated(unit, 0.3802, 12.72)["speed"]
    assert (found.speed_rpm, found.shaft_power_kw) == approx((730, 65.95), rel=3e-4)


def test_problem_3_17_throttling_to_450_litres_a_second():
    # From its graph the book reads 7.5 m and 82 %.
    found = regulated(bare_unit("14NDs"), 0.45, 70, 41.8)["throttling"]
    assert (found.valve_loss_m, found.useful_efficiency_percent) == approx(
        (7.175, 81.54), abs=0.005
    )


def test_problem_3_17_what_two_pumps_lose_by_sharing_a_main():
    # From its graph the book reads 324 l/s, and 474 and 381 kW.
    unit, levels = bare_unit("14NDs"), {"low": 0, "high": 70}
    links = [Link("main", "a", "high", Conduit(resistance=41.8)), Link("p1", "low", "a", unit)]
    alone = solve_network(links, levels=levels).pumps[0]
    shared = solve_network([*links, Link("p2", "low", "a", unit)], levels=levels).pumps[0]
    assert 2 * (alone.flow_m3s - shared.flow_m3s) == approx(0.3118, abs=1e-4)
    assert (alone.shaft_power_kw, shared.shaft_power_kw) == approx((454.9, 359.8), abs=0.1)


def test_problem_3_18_the_speed_of_a_20d_6_for_425_litres_at_60_metres():
    unit = bare_unit("20D-6")
    assert regulated(unit, 0.425, 60)["speed"].speed_rpm == approx(751.1, abs=0.05)
    assert "not 22.57 %" in regulated(unit, 0.425, 60)["trimming"].reason


def test_problem_4_2_the_trim_of_a_d500_65_for_150_litres_at_44_metres():
    unit = bare_unit("D500-65")
    found = regulated(unit, 0.15, 44)["trimming"]
    assert (found.impeller_mm, found.trim_percent) == approx((417.18, 10.28), abs=0.005)
    (chosen,) = rank_pumps([unit.model], flow=0.15, head=44).models
    assert (chosen.method, chosen.trim_percent) == ("trimming", approx(10.28, abs=0.005))


def schedule_4_1(forebay):
    days = 10, 10, 11, 10, 10, 10, 10, 2, 8, 11, 15, 16
    flows = *[7.6] * 3, *[8.7] * 3, 1.5, 1.5, *[7.6] * 3, 1.1
    depths = {7.6: 1.8, 8.7: 2.3, 1.5: 1.1, 1.1: 0.9}
    return [
        Period(duration=own * DAY, flow=flow, lift=44.1 + depths[flow] - level)
        for own, flow, level in zip(days, flows, forebay, strict=True)
    ]


SOURCE = [20.5, 20.2, 20.8, 20.0, 20.4, 20.4, 18.7, 17.8, 17.7, 18.3, 17.0, 16.6]
CANAL_FALL = 0.00052 * 540


def test_problem_4_1_the_design_duty_from_the_levels_that_the_book_prints():
    printed = [level + CANAL_FALL - 0.07 for level in [*SOURCE[:5], 20.84, *SOURCE[6:]]]
    found = design_duty(schedule_4_1(printed), length=970)
    assert found.mean_lift_m == approx(26.42788, abs=1e-5)
    assert (found.working_units, found.standby_units, found.unit_flow_m3s) == (8, 2, approx(1.0875))
    assert found.design_head_m == approx(32.02, abs=0.25)  # it does not say which losses it takes
    assert "8 is outside 4 to 6" in found.notes[-1]


def test_problem_4_1_the_mean_lift_if_the_canal_runs_downhill():
    # The book adds the canal's fall to the source's level, and takes 20.84 m for a 20.40 m.
    found = design_duty(schedule_4_1([level - CANAL_FALL - 0.07 for level in SOURCE]), loss=0)
    assert found.mean_lift_m == approx(27.038, abs=0.001)


def test_textbook_2_5_the_numbers_of_units_to_try_for_10_cubic_metres():
    found = design_duty([Period(duration=DAY, flow=flow, lift=20) for flow in (4, 6, 10)], loss=1)
    assert [choice.working_units for choice in found.choices if choice.usual] == [4, 5, 6]
    assert (found.working_units, found.standby_units) == (5, 1)


def test_textbook_1_3_the_axis_level_of_a_large_vertical_pump():
    found = calc(
        f"suction --npsh-required 14m --forebay-level 120m {TEN_METRES_OF_AIR} --margin 0m"
    )
    assert found["highest_axis_level_m"] == approx(115.76, abs=0.005)


def test_textbook_1_4_warm_water_at_1440_metres():
    # The book gets 0 m: it takes off the vapour's head at 20 °C twice, and starts from 10 m of air
    # at sea level. It then prints 1440 − 0.5 as 1339.5.
    found = calc(
        "suction --allowable-vacuum 3.8m --flow 1.5m3/s --diameter 800mm --suction-loss 0.5m "
        "--altitude 1440m --temperature 50degC --forebay-level 1440m --margin 0m"
    )
    assert found["highest_axis_level_m"] == approx(1440.603, abs=0.002)


@pytest.fixture(scope="module")
def four_d4000():
    """Two on each main. The curve is the table's points, and the resistances follow from them."""
    flows, heads = [1.27, 1.30, 1.33, 1.46, 1.52, 1.54], [22, 21.5, 21.1, 19, 17.5, 17]
    models = {"own": model(730, flows, heads, [82.5, 82.5, 82, 80.5, 80, 78.5])}
    unit = BARE | {"model": "own", "resistance": "0.99 s2/m5", "motor": {"efficiency": "90 %"}}
    units = {f"p{n}": unit | {"main": main} for n, main in enumerate("aabb", 1)}
    mains = {"mains": {name: {"resistance": "1.13 s2/m5"} for name in "ab"}}
    return make_site(units, mains, pump_models=models).stations["ps1"]


@pytest.mark.parametrize(
    ("demand", "lift", "days", "units", "hours", "with_own_needs"),
    [
        (2.2, 12.5, 20, ["p1", "p3"], 347, 256_412),  # the demand is misprinted as 32.2
        (2.2, 12.0, 11, ["p1", "p3"], 189, 140_087),
        (1.0, 14.7, 51, ["p1"], 838, 321_010),
    ],
)
def test_textbook_7_1_the_water_and_energy_of_a_period(
    four_d4000, demand, lift, days, units, hours, with_own_needs
):
    plan = season_plan(four_d4000, [Period(duration=days * DAY, flow=demand, lift=lift)])
    assert [run.units for run in plan.runs] == [units]
    assert (plan.runs[0].time_h, plan.energy_kwh) == approx((hours, with_own_needs), rel=0.007)


def test_textbook_7_1_runs_four_units_where_three_and_four_by_turns_take_less(four_d4000):
    plan = season_plan(four_d4000, [Period(duration=41 * DAY, flow=4.8, lift=13)])
    three, four = plan.runs
    assert (len(three.units), len(four.units)) == (3, 4)
    assert (four.flow_m3s, four.input_power_kw) == approx((5.08, 1476), rel=0.005)
    assert plan.volume_m3 == approx(17_008_000, rel=0.001)
    assert 0.97 < plan.pumping_energy_kwh / 1_372_680 < 0.995
