"""The gap models against the textbook's examples, and driven by days of history."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from analytics.record import basis_of
from analytics.wear.erosion import tip_losses
from analytics.wear.gap import Use, gap_of
from plant.errors import NasosError
from plant.wear import MATERIALS, BladeTips
from tests.support.sites import make_site
from tests.test_manual import yaml_blocks

SEAL = {
    "material": "cast_iron",
    "gap": "0.5 mm",
    "gap_limit": "3 mm",
    "seal_diameter": "230 mm",
    "seal_length": "30 mm",
}
TIPS = {
    "material": "stainless_steel",
    "gap": "1 mm",
    "gap_limit": "3 mm",
    "hub_diameter": "530 mm",
    "blade_thickness": "16 mm",
    "tip_angle": "26 deg",
}
# A best efficiency of 81 % makes the theoretical head 81 m / 0.9 = 90 m, as in the example.
CENTRIFUGAL = {
    "speed": "1480 rpm",
    "impeller": "500 mm",
    "curve": {"flow [l/s]": [0, 200, 260], "head [m]": [95, 81, 68], "efficiency [%]": [0, 81, 72]},
}
AXIAL = {
    "kind": "axial",
    "speed": "428 rpm",
    "impeller": "1.1 m",
    "curve": {"flow [m3/s]": [4, 6, 7], "head [m]": [12, 8.5, 5], "efficiency [%]": [70, 85, 75]},
}


def unit_of(model=CENTRIFUGAL, wear=SEAL):
    own = {"model": "m", "wear": wear, "suction": {}, "discharge": {}, "motor": {}}
    return make_site({"p1": own}, pump_models={"m": model}).units[0]


def steady(seconds, silt, days=100, head=np.nan, flow=np.nan, speed=np.nan):
    each = np.full(days, seconds / days)
    return Use(each, each * silt, *(np.full(days, value) for value in (head, flow, speed)))


def printed_equation(seconds, mu, head=90.0, rpm=1480.0):
    """Equation 11.14 as the book has it."""
    n, g, gamma, rim = 2.21, 9.81, math.radians(5.5), math.pi * 0.5 * rpm / 60
    x = 2 * (n + 2) / (12 + n)
    c = 0.17 * 10.2 * 2600 ** ((3 - n) / (n + 2)) * 4e-5 * 2.15 * math.cos(gamma)
    c *= math.sin(gamma) ** ((8 - n) / (n + 2)) / (0.03 * 1758.6e6 ** (5 / (n + 2)))
    tight = head * (1 - g * head / (2 * rim**2))
    wide = tight - rim**2 / (8 * g) * (1 - 0.46**2) / 0.46
    k = (c * seconds) ** x * 2 * g * mu**2
    y = brentq(lambda y: 2 * y ** (x + 1) + 5e-4 * y**x - 2 * k * wide * y - k * tight * 5e-4, 0, 1)
    return 5e-4 + 2 * y


@pytest.mark.parametrize(
    ("seconds", "mu", "millimetres", "book", "book_is_off_by"),
    [
        (1296e3, 0.55, 0.85, 0.84, -0.01),
        (2596e3, 0.58, 1.19, 1.18, -0.01),
        (3888e3, 0.61, 1.57, 1.56, -0.01),
        (6480e3, 0.64, 2.31, 2.08, -0.23),  # the book's figure does not solve its own equation
        (7860e3, 0.68, 3.00, 3.10, 0.10),  # nor does this one
    ],
)
def test_the_seal_example(seconds, mu, millimetres, book, book_is_off_by):
    width = gap_of(unit_of(), 4e-5, steady(seconds, 2.15)).width * 1000
    assert width == approx(millimetres, abs=0.01)
    assert width == approx(printed_equation(seconds, mu) * 1000, rel=0.003)
    assert book - width == approx(book_is_off_by, abs=0.01)


@pytest.mark.parametrize(
    ("tips", "material", "flow", "head", "rpm", "dose", "wall", "tip"),
    [
        ((1.1, 0.53, 0.016, 4, 26), "stainless_steel", 6, 8.5, 428, 2.35 * 1.19e7, 0.729, 0.368),
        ((1.93, 0.926, 0.024), "stainless_steel", 20, 17, 333, 2.2 * 1.062e7, 1.502, 0.508),
        ((0.35, 0.168, 0.006), "steel", 0.33, 6.8, 1200, 3.6 * 4.32e6, 0.918, 0.361),
    ],
    ids=["OP5-110", "OP11-193", "PG-35MA"],
)
def test_the_tip_examples(tips, material, flow, head, rpm, dose, wall, tip):
    duty = map(np.array, (dose, head, flow, rpm))
    losses = tip_losses(BladeTips(*tips), MATERIALS[material], 6e-5, *duty)
    # The book takes π as 3.14, and its tips lose up to 0.3 % less.
    assert np.array(losses) * 1000 == approx([wall, tip], rel=0.004)


def test_an_axial_unit_from_its_site_file():
    gap = gap_of(unit_of(AXIAL, TIPS), 6e-5, steady(1.19e7, 2.35, days=150, head=8.5, flow=6.0))
    assert gap.width == approx(2.097e-3, rel=0.001)
    assert gap.hours_left == approx(1.19e7 / 3600 * 0.903 / 1.097, rel=0.003)
    assert gap.reason is None


def test_the_hours_left_lead_to_the_limit():
    unit = unit_of()
    assert gap_of(unit, 4e-5, steady(1296e3, 2.15)).hours_left == approx(6564 / 3.6, rel=0.002)
    assert gap_of(unit, 4e-5, steady(9000e3, 2.15)).hours_left == 0


@pytest.mark.parametrize(("model", "wear"), [(CENTRIFUGAL, SEAL), (AXIAL, TIPS)])
def test_any_history_widens_the_gap_day_by_day(model, wear):
    unit, random = unit_of(model, wear), np.random.default_rng(1)
    seconds = random.uniform(1, 86400, 60)
    share = random.uniform(0.8, 1.1, 60)
    curve = unit.model.middle_curve
    days = [
        seconds,
        seconds * random.uniform(0.1, 7, 60),
        curve.head[1] / share,
        curve.flow[1] * share,
        np.full(60, np.nan),
    ]
    widths = [gap_of(unit, 5e-5, Use(*(d[:n] for d in days))).width for n in range(0, 61, 4)]
    assert widths[0] == unit.wear.gap and (np.diff(widths) > 0).all()
    assert gap_of(unit, 5e-5, Use(*(d[::-1] for d in days))).width == approx(widths[-1])


def test_hardness_gives_the_resistance():
    material = unit_of(AXIAL, TIPS | {"material": "steel", "hardness": 143}).wear.material
    assert (material.resistance, material.exponent) == approx((2551.7e6, 2.14), rel=0.001)


def test_head_and_speed_drive_the_seal():
    gap = gap_of(unit_of(), 4e-5, steady(3888e3, 2.15, head=54.0, speed=1300.0))
    mu = np.interp(gap.width, [0.85e-3, 1.19e-3], [0.55, 0.58])
    assert gap.width == approx(printed_equation(3888e3, mu, 60.0, 1300.0), rel=0.002)


def test_holes_in_the_history_are_filled():
    unit, use = unit_of(AXIAL, TIPS), steady(5e6, 2.0, head=8.5, flow=6.0)
    whole = gap_of(unit, 6e-5, use).width
    use.silt_dose[:25] = np.nan
    use.head[:10] = use.flow[:10] = np.nan
    use.flow[10:20] = 0.01  # against a shut gate, where the model has no answer
    assert gap_of(unit, 6e-5, use).width == approx(whole)


def test_what_cannot_be_told_has_a_reason():
    unit, use = unit_of(), steady(1e6, 2.0)
    for gap, words in [
        (gap_of(replace(unit, wear=None), 4e-5, use), 'no "wear"'),
        (gap_of(unit, 4e-5, steady(1e6, np.nan)), "silt is not known"),
        (gap_of(unit, 4e-5, steady(1e9, 7.0)), "no pump runs with"),
        (gap_of(unit_of(wear=SEAL | {"seal_diameter": "50 mm"}), 4e-5, use), "does not cover"),
    ]:
        assert gap.width is gap.hours_left is None and words in gap.reason
    clear = gap_of(unit, 4e-5, steady(1e6, 0.0))
    assert (clear.width, clear.hours_left) == (5e-4, None) and "no silt" in clear.reason


def test_the_keys_of_wear_leave_the_roll_ups_alone():
    own = {"wear": SEAL, "overhaul_cost": "45 000 000", "last_overhaul": "2026-03-15"}
    site = make_site({"p1": own}, {"grain_size": "0.04 mm"})
    unit, station = site.units[0], site.station("ps1")
    assert (unit.overhaul_cost, str(unit.last_overhaul)) == (45e6, "2026-03-15")
    assert station.grain_size == approx(4e-5)
    plain, other = make_site(), make_site({"p1": {"axis_level": "103 m"}})
    bases = [basis_of(each, each.station("ps1")) for each in (site, plain, other)]
    assert bases[0] == bases[1] != bases[2]


def test_the_manuals_example_loads():
    (station,) = yaml_blocks("wear.md")
    assert make_site(station=station).units[0].wear.gap_limit == 0.002


@pytest.mark.parametrize(
    ("own", "message"),
    [
        ({"wear": SEAL | {"gap_limit": "0.4 mm"}}, "wear.gap_limit: the limit must be wider"),
        ({"wear": SEAL | {"gap": 0.5}}, "wear.gap: .* needs a unit"),
        ({"wear": SEAL | {"seal_diameter": "600 mm"}}, "less than the impeller's 540 mm"),
        ({"wear": SEAL | {"material": "cast iron"}}, 'Did you mean "cast_iron"'),
        ({"wear": TIPS}, '"seal_length" is missing'),
        ({"wear": "much"}, "wear: expected keys"),
        ({"wear": SEAL, "model": "20D-6"}, '"impeller" diameter under pump_models.20D-6'),
        ({"wear": SEAL, "model": None}, 'needs a "model"'),
        ({"last_overhaul": "15.03.2026"}, "not an ISO date"),
        ({"overhaul_cost": -5}, "overhaul_cost: -5 is out of range"),
    ],
)
def test_mistakes_in_the_keys(own, message):
    with pytest.raises(NasosError, match=message):
        make_site({"p1": own})
