"""What must hold of each calculation, whatever its figures."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog

from analytics.calc.canals import FORMULAS, bottom_width, canal_capacity, normal_depth
from analytics.calc.diameter import economic_diameter
from analytics.calc.drop import drop_energy
from analytics.calc.friction import Conduit
from analytics.calc.motor import motor_power
from analytics.calc.network import Link, solve_network
from analytics.calc.pipes import pipes_in_parallel, pipes_in_series
from analytics.calc.ranges import OutOfRange
from analytics.calc.regulation import compare_regulation
from analytics.calc.schedule import Period
from analytics.calc.season import season_plan
from analytics.calc.selection import rank_pumps
from analytics.calc.siphon import siphon_crest
from analytics.calc.suction import suction_limits
from analytics.duty import Combination
from tests.calc.pumps import bare_unit, by_method, model
from tests.support.sites import MODELS, make_site

HOUR, DAY = 3600, 86400
AXIAL = {"model": "axial", "main": None, "resistance": "1 s2/m5", "blade_angle": "4 deg"}


@given(
    st.sampled_from(list(FORMULAS)),
    st.floats(0.4, 3),
    st.floats(0.5, 20),
    st.floats(0, 3),
    st.floats(5e-5, 0.01),
    st.floats(0.011, 0.035),
)
def test_depth_width_and_capacity_undo_each_other(formula, depth, width, side, slope, n):
    bed = {"side_slope": side, "slope": slope, "manning": n, "formula": formula}
    flow = canal_capacity(depth=depth, bottom_width=width, **bed).flow_m3s
    assert normal_depth(flow=flow, bottom_width=width, **bed).depth_m == approx(depth)
    assert bottom_width(flow=flow, depth=depth, **bed).bottom_width_m == approx(width)


@pytest.mark.parametrize(
    ("formula", "coefficient"),
    [
        ("manning", 40 * 1.12246),
        ("pavlovsky", 40 * 2**0.20365),
        ("agroskin", 40 + 5.3343),
        ("ganguillet-kutter", 63 / 1.40659),
        ("altshul", 25 * (2000 / 64.02795) ** (1 / 6)),  # the book's program drops the 1/6
    ],
)
def test_chezys_coefficient_at_a_radius_of_2_metres(formula, coefficient):
    found = canal_capacity(
        depth=4, bottom_width=8, side_slope=0, slope=4e-4, manning=0.025, formula=formula
    )
    assert (found.hydraulic_radius_m, found.chezy_coefficient) == approx((2, coefficient), rel=1e-5)


@given(st.lists(st.floats(0.01, 1e4), min_size=1, max_size=6), st.floats(0.001, 5))
def test_resistances_add_in_series_and_their_inverse_roots_in_parallel(resistances, flow):
    pipes = [Conduit(resistance=own) for own in resistances]
    assert pipes_in_series(pipes, flow=flow).resistance_s2m5 == approx(sum(resistances))
    joint = sum(own**-0.5 for own in resistances) ** -2
    assert pipes_in_parallel(pipes, flow=flow).resistance_s2m5 == approx(joint)


@given(st.floats(-5.5, -1), st.floats(0, 4.9e-4), st.sampled_from(["altshul", "colebrook"]))
def test_parallel_pipes_lose_alike_from_laminar_to_turbulent_flow(power, roughness, formula):
    pipes = [
        Conduit(length=10, diameter=own, roughness=roughness, formula=formula)
        for own in (0.01, 0.02, 0.1)
    ]
    found = pipes_in_parallel(pipes, flow=10**power)
    assert [pipe.loss_m for pipe in found.pipes] == approx([found.loss_m] * 3)


def test_a_siphon_agrees_with_bernoulli_from_its_inlet():
    rising = Conduit(length=30, diameter=0.3, friction=0.02, minor_loss=2.5)
    falling = Conduit(length=45, diameter=0.3, friction=0.02, minor_loss=1.5)
    place = {"crest_level": 104, "outlet_level": 98, "rising": rising, "falling": falling}
    found = siphon_crest(inlet_level=101, **place)
    velocity_head = 3 / (2 + 2.5 + 3 + 1.5)
    assert found.vacuum_m == approx(3 + (1 + 2 + 2.5) * velocity_head)
    assert siphon_crest(flow=found.flow_m3s, **place).inlet_level_m == approx(101)
    assert found.notes == []
    assert "beyond the 3.77 m" in siphon_crest(inlet_level=101, altitude=2000, **place).notes[0]


def test_the_two_suction_limits_are_one():
    site = {"npsh_required": 6, "suction_loss": 0.4, "altitude": 900, "temperature": 28}
    axis = suction_limits(forebay_level=250, **site).highest_axis_level_m
    found = suction_limits(forebay_level=249.5, axis_level=axis, **site)
    assert (found.lowest_forebay_level_m, found.reserve_m) == approx((250, -0.5))
    assert found.notes == ["The forebay is 0.50 m too low for this axis level."]


@pytest.mark.parametrize(
    ("unit", "flow", "lift"),
    [({}, 0.45, 70), ({"impeller": "520 mm"}, 0.33, 66), (AXIAL, 0.9, 6)],
    ids=["centrifugal", "trimmed", "axial"],
)
def test_a_unit_with_each_found_setting_gives_the_flow(unit, flow, lift):
    own = make_site({"p1": unit}).stations["ps1"].units["p1"]
    ways = by_method(compare_regulation(own, flow=flow, lift=lift, time=HOUR))

    def duty(changes, speeds):
        station = make_site({"p1": unit | changes}).stations["ps1"]
        return Combination(station, ["p1"]).at_speeds(lift, speeds).units["p1"]

    valve = own.discharge.resistance + ways["throttling"].valve_loss_m / flow**2
    found = {
        "speed": duty({"drive": {"efficiency": "97 %"}}, {"p1": ways["speed"].speed_rpm}),
        "throttling": duty({"resistance": f"{valve} s2/m5"}, {}),
    }
    if own.is_axial:
        found["blade_angle"] = duty(
            {"blade_angle": f"{ways['blade_angle'].blade_angle_deg} deg"}, {}
        )
    else:
        found["trimming"] = duty({"impeller": f"{ways['trimming'].impeller_mm} mm"}, {})
    for method, run in found.items():
        assert (run.flow_m3s, run.input_power_kw) == approx((flow, ways[method].input_power_kw))
    free = duty({}, {})
    assert ways["part_time"].yearly_energy_kwh == approx(free.input_power_kw * flow / free.flow_m3s)
    assert ways["bypass"].pump_head_m == approx(found["speed"].head_m)


def test_a_fast_impeller_is_trimmed_by_the_power_of_one_and_a_half():
    fast = model(1450, [0.2, 0.35, 0.5], [26, 21, 13], [70, 85, 70], kind="mixed", eyes=2)
    unit = bare_unit(fast)
    assert 200 < unit.model.specific_speed < 300
    found = compare_regulation(unit, flow=0.35 * 0.95**1.5, lift=21 * 0.95**3, time=HOUR)
    assert by_method(found)["trimming"].trim_percent == approx(5)


def test_cost_saving_and_payback():
    unit = make_site().stations["ps1"].units["p1"]
    costs = {"speed": 9e8, "bypass": 1e6, "part_time": 1e8}
    duty = {"flow": 0.45, "lift": 70, "time": 4000 * HOUR, "price": 900, "investments": costs}
    ways = by_method(compare_regulation(unit, **duty))
    saved = 4000 * 900 * (ways["throttling"].input_power_kw - ways["speed"].input_power_kw)
    assert (ways["speed"].yearly_saving, ways["speed"].payback_years) == approx(
        (saved, 9e8 / saved)
    )
    assert (ways["bypass"].payback_years, ways["trimming"].payback_years) == (None, None)
    assert "never pays back" in ways["bypass"].notes[-1]
    drive = by_method(compare_regulation(unit, **duty, against="part_time"))["speed"]
    assert drive.payback_years == approx(8e8 / (ways["part_time"].yearly_cost - drive.yearly_cost))


def test_other_units_on_the_main_raise_the_head():
    unit = make_site().stations["ps1"].units["p1"]
    found = compare_regulation(unit, flow=0.3, lift=70, other_flow=0.35, time=HOUR)
    assert found.head_m == approx(70 + 6.8 * 0.3**2 + 35 * 0.65**2)


@pytest.mark.parametrize(
    ("flow", "head", "best", "method"),
    [
        (0.48, 82, "14NDs", "as built"),
        (0.55, 100, "20D-6", "as built"),
        (0.48 * 960 / 1450, 83 * (960 / 1450) ** 2, "14NDs", "other motor"),
        (0.9, 7.5, "axial", "blade angle"),
        (5, 300, None, None),
    ],
)
def test_the_best_model_for_a_duty(flow, head, best, method):
    found = rank_pumps(make_site().pump_models.values(), flow=flow, head=head)
    assert (found.best, found.models[0].method) == (best, method)
    assert sorted(one.model for one in found.models) == sorted(MODELS)
    ranks = [(bool(m.in_working_range), m.useful_efficiency_percent or 0) for m in found.models]
    assert ranks == sorted(ranks, reverse=True)


def test_hot_air_asks_more_of_a_synchronous_motor():
    hot = {"shaft_power": 1e6, "air_temperature": 45, "rated_power": 1.18e6}
    induction, synchronous = motor_power(**hot), motor_power(**hot, synchronous=True)
    assert (induction.required_power_kw, induction.enough) == (approx(1050 / 0.9), True)
    assert (synchronous.required_power_kw, synchronous.enough) == (approx(1200), False)


def test_the_economic_diameter_meets_the_optimum_of_calculus():
    # Costs of a·D + b/D⁵ are least where D⁶ = 5b/a.
    season = [Period(duration=4000 * HOUR, flow=2, price=0.05)]
    found = economic_diameter(
        pipe=Conduit(length=1, diameter=1, friction=0.02),
        prices={0.5: 200, 3.0: 1200},
        periods=season,
        efficiency=0.8,
        standard_sizes=True,
    )
    a, b = 400 * (1 / 8 + 0.0475), 0.9982 * 8 * 0.02 * 2**3 / math.pi**2 / 0.8 * 4000 * 0.05
    assert (len(found.sizes), found.notes) == (26, [])
    assert found.diameter_mm == approx(1000 * (5 * b / a) ** (1 / 6), abs=50)


def test_a_drop_spills_what_its_turbine_cannot_take():
    periods = [Period(duration=100 * HOUR, flow=flow, lift=10, price=2) for flow in (3, 0, 9)]
    found = drop_energy(periods, turbine_flow=5, turbine_efficiency=0.9, generator_efficiency=0.95)
    assert found.yearly_energy_kwh == approx(9.789 * (3 + 5) * 10 * 0.855 * 100, rel=1e-4)
    assert found.yearly_value == approx(2 * found.yearly_energy_kwh)


@pytest.fixture(scope="module")
def mixed():
    south = {"model": "20D-6", "main": "south", "motor": {"efficiency": "94 %"}}
    mains = {"north": {"resistance": "20 s2/m5"}, "south": {"resistance": "60 s2/m5"}}
    units = {"p1": {}, "p2": {}, "p3": {"resistance": "15 s2/m5"}, "p4": south}
    return make_site(units, {"mains": mains, "design_lift": "72 m"}).stations["ps1"]


def test_no_mix_of_units_beats_the_seasons_plan(mixed):
    sets = [own for n in range(1, 5) for own in itertools.combinations(mixed.units, n)]
    duties = [Combination(mixed, own).at_speeds(72, {}) for own in sets]
    flows = [duty.flow_m3s for duty in duties]
    powers = [sum(unit.input_power_kw for unit in duty.units.values()) for duty in duties]
    for demand in np.linspace(0.1, 0.999 * max(flows), 12):
        plan = season_plan(mixed, [Period(duration=HOUR, flow=demand, lift=72)])
        least = linprog(
            powers, A_ub=[np.ones(len(sets))], b_ub=[1], A_eq=[flows], b_eq=[demand]
        ).fun
        assert 1 - 1e-6 < plan.pumping_energy_kwh / least < 1.0051
        assert plan.volume_m3 == approx(demand * HOUR)
        assert sum(run.time_h for run in plan.runs) <= 1 + 1e-9
        for run in plan.runs:
            assert run.flow_m3s == approx(flows[sets.index(tuple(run.units))])


def test_a_demand_beyond_the_station_is_a_shortfall(mixed):
    periods = [Period(duration=DAY, flow=3, lift=lift) for lift in (72, 150)]
    plan = season_plan(mixed, periods)
    assert [run.units for run in plan.runs] == [list(mixed.units)]
    assert plan.shortfall_m3 == approx(6 * DAY - plan.volume_m3)
    assert "against 150 m the units give 0 of 3 m3/s" in plan.notes[1]


def test_the_plan_keeps_to_the_stations_limit_of_power():
    station = make_site({"p1": {}, "p2": {}}, {"operation": {"max_power": "600 kW"}}).stations[
        "ps1"
    ]
    plan = season_plan(station, [Period(duration=DAY, flow=0.6, lift=70)])
    assert plan.shortfall_m3 == approx((0.6 - 0.5056) * DAY, rel=1e-3)


def test_an_outlet_gives_no_water_back_and_a_pool_does():
    links = [
        Link("a", "high", "fork", Conduit(resistance=100)),
        Link("b", "fork", "middle", Conduit(resistance=100)),
        Link("c", "fork", "low", Conduit(resistance=100)),
    ]
    outlet = solve_network(links, levels={"high": 50, "low": 0}, outlets={"middle": 40})
    assert [pipe.flow_m3s for pipe in outlet.pipes] == [approx(0.5), 0, approx(0.5)]
    assert solve_network(links, levels={"high": 50, "low": 0, "middle": 40}).pipes[1].flow_m3s < 0


def test_a_pump_on_its_hump_is_refused_and_a_weak_one_stays_shut():
    main = Link("main", "a", "high", Conduit(resistance=3000))
    links = [Link("p1", "low", "a", bare_unit("D500-65")), main]
    with pytest.raises(OutOfRange, match="would surge"):
        solve_network(links, levels={"low": 0, "high": 72})
    (shut,) = solve_network(links, levels={"low": 0, "high": 80}).pumps
    assert (shut.flow_m3s, "check valve" in shut.notes[0]) == (0, True)
