import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.interpolate import PchipInterpolator

from analytics.curves import CurveBank
from analytics.splines import Splines
from tests.support.sites import MODELS, make_site


def pump(speed_ratio=1.0, angle=np.nan, models=MODELS, **unit):
    unit = {"suction": None, "discharge": None, "motor": None, **unit}
    units = make_site({"p1": unit}, pump_models=models).stations["ps1"].units
    return CurveBank(list(units.values())).at(np.array([[speed_ratio]]), np.array([[angle]]))


def at(function, flow, *more):
    return function(np.array([[flow]]), *more).item()


def test_every_curve_of_a_bank_is_scipys_pchip():
    names = ["14NDs", "32D-19", "D500-65", "20D-6"]
    units = (
        make_site({f"p{n}": {"model": name, "motor": None} for n, name in enumerate(names)})
        .stations["ps1"]
        .units
    )
    pumps = CurveBank(list(units.values())).at(np.ones((4, 1)), np.zeros((4, 1)))
    flows = pumps.spread(57)
    for row, unit in enumerate(units.values()):
        (curve,) = unit.model.curves
        for ours, points in ((pumps.head, curve.head), (pumps.efficiency, curve.efficiency)):
            expected = PchipInterpolator(curve.flow, points)(flows[:, row, 0])
            assert ours(flows)[:, row, 0] == approx(expected, abs=1e-6)


@given(st.dictionaries(st.integers(0, 100), st.integers(-5, 5), min_size=2, max_size=9))
def test_so_is_one_with_any_steps_plateaus_and_turns(points):
    x, y = np.array(sorted(points.items()), float).T / 100
    between = np.linspace(x[0], x[-1], 200)
    ours = Splines([(x, y)])(np.zeros(200, int), between)
    assert ours == approx(PchipInterpolator(x, y)(between), abs=1e-7)


@pytest.mark.parametrize("flow", [-0.001, 0.561, 1e300, np.nan])
def test_nothing_is_extrapolated(flow):
    assert np.isnan([at(pump().head, flow), at(pump().efficiency, flow)]).all()


def test_a_part_curve_holds_to_its_own_ends():
    assert at(pump().npsh_required, 0.24, 0.0) == approx(3.5)
    assert np.isnan(at(pump().npsh_required, 0.239, 0.0))


def test_affinity():
    slow, flow = pump(0.8), 0.8 * 0.32
    assert at(slow.head, flow) == approx(91 * 0.64)
    assert at(slow.efficiency, flow) == approx(0.83)
    assert at(slow.npsh_required, flow, 0.0) == approx(4.0 * 0.64)
    assert at(slow.shaft_power, flow) == approx(998.21 * 9.80665 * 0.32 * 91 / 0.83 * 0.512)


def test_trim_of_a_slow_pump_costs_one_point_and_leaves_the_suction_curve():
    trimmed = pump(model="D500-65", impeller="418.5 mm")  # a specific speed of 55
    assert at(trimmed.head, 0.9 * 0.12) == approx(68 * 0.81)
    assert at(trimmed.efficiency, 0.9 * 0.12) == approx(0.73)
    assert at(trimmed.npsh_required, 0.12, 10.0) == approx(9.76 - 6.2 + 10 * 0.12**2)


def test_trim_of_a_fast_pump_scales_by_the_power_of_one_and_a_half():
    trimmed, scale = pump(model="32D-19", impeller="703 mm"), 0.95**1.5  # a specific speed of 251
    assert at(trimmed.head, 1.5 * scale) == approx(30.5 * scale**2)
    assert at(trimmed.efficiency, 1.5 * scale) == approx(0.81 - 0.02)


@pytest.mark.parametrize(
    ("angle", "flow", "head", "efficiency"),
    [
        (-4, 0.7, 7, 0.80),
        (4, 1.1, 8, 0.84),
        (4.4, 1.1, 8, 0.84),
        (0, 0.9, 7.5, 0.82),
        (2, 1.0, 7.75, 0.83),
    ],
)
def test_blade_angles_blend_like_points(angle, flow, head, efficiency):
    blades = pump(model="axial", angle=angle)
    assert (blades.best_flow.item(), at(blades.head, flow)) == approx((flow, head))
    assert at(blades.efficiency, flow) == approx(efficiency)


@pytest.mark.parametrize("angle", [-5, 5, np.nan])
def test_no_curve_beyond_the_blade_angles(angle):
    assert np.isnan(at(pump(model="axial", angle=angle).head, 0.9))


def test_efficiency_follows_from_a_power_curve():
    curve = {
        "flow [l/s]": [0, 100, 200],
        "head [m]": [50, 45, 30],
        "shaft_power [kW]": [30, 55, 80],
    }
    by_power = pump(0.5, models={"14NDs": {"speed": "1450 rpm", "curve": curve}})
    assert at(by_power.shaft_power, 0.05) == approx(55e3 / 8)
    assert at(by_power.efficiency, 0.05) == approx(998.21 * 9.80665 * 0.1 * 45 / 55e3)
