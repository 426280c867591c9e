import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytics import hydraulics
from analytics.duty import Combination
from plant.errors import NasosError
from tests.support.sites import make_site

HUMPED = {"model": "D500-65", "resistance": None}
STATION = make_site(
    {
        "p1": {},
        "p2": {},
        "p3": {"model": "20D-6", "motor": None},
        "h1": HUMPED,
        "h2": HUMPED,
        "ax": {"model": "axial", "main": None, "resistance": None},
    }
).stations["ps1"]


def duty(keys, lift, speeds=None, **settings):
    return Combination(STATION, keys.split(), **settings).at_speeds(lift, speeds or {})


@given(st.floats(66, 92), st.floats(1300, 1450))
def test_each_unit_that_delivers_meets_its_system(lift, speed):
    result = duty("p1 p2", lift, {"p2": speed})
    main = lift + 35 * result.flow_m3s**2
    for unit in result.units.values():
        if unit.flow_m3s > 0:
            assert unit.head_m == approx(main + 6.8 * unit.flow_m3s**2, abs=1e-4)
        else:
            assert unit.head_m <= main + 1e-4
            assert "check valve" in unit.notes[0]


def test_like_pumps_in_series_share_the_head():
    result = duty("p1 p2", 166 - (35 + 2 * 6.8) * 0.48**2, series=True)
    assert result.flow_m3s == approx(0.48)
    assert [unit.head_m for unit in result.units.values()] == approx([83, 83])


def test_a_hump_gives_the_stable_point_and_a_note():
    (unit,) = duty("h1", 71 - 35 * 0.1**2).units.values()
    assert unit.flow_m3s == approx(0.1)
    assert "cannot start" in unit.notes[0]


def test_two_humped_pumps_with_no_common_point_are_said_to_surge():
    with pytest.raises(NasosError, match="no steady operating point"):
        duty("h1 h2", 74.8)


def test_pipes_lose_by_the_total_flow():
    pipe = {"length": "1.2 km", "diameter": "700 mm", "roughness": "1 mm", "minor_loss": 3}
    station = make_site(
        {"p1": {}, "p2": {}}, {"mains": {"north": {"pipes": [pipe, pipe]}}}
    ).stations["ps1"]
    result = Combination(station, ["p1", "p2"]).at_speeds(65, {})
    main = 2 * hydraulics.pipe_resistance(result.flow_m3s, 1200, 0.7, 1e-3, 3, 1.004e-6)
    assert result.units["p1"].head_m == approx(65 + (main + 6.8 / 4) * result.flow_m3s**2, abs=1e-3)


def test_a_blade_angle_selects_the_curve():
    assert duty("ax", 7.5, blade_angles={"ax": 0}).flow_m3s == approx(0.9)


@pytest.mark.parametrize(
    ("keys", "lift", "settings", "message"),
    [
        ("p1", 20, {}, "p1 would run beyond the end of its curve"),
        ("ax", 13, {"blade_angles": {"ax": 0}}, "below the start of its curve"),
        ("ax", 7, {}, "needs a blade angle from -4 to 4"),
        ("p1 p1", 70, {}, "each running unit once"),
        ("p9", 70, {}, 'no unit "p9"'),
        ("p1", 70, {"speeds": {"p2": 1400}}, "p2 has a setting but"),
        ("p1", 70, {"speeds": {"p1": 0}}, "must be 290 to 2175 rpm"),
        ("h1 ax", 60, {"series": True, "blade_angles": {"ax": 0}}, "no flow in common"),
    ],
)
def test_what_cannot_be_answered_is_said(keys, lift, settings, message):
    with pytest.raises(NasosError, match=message):
        duty(keys, lift, **settings)


def test_a_flow_that_no_speed_gives():
    with pytest.raises(NasosError, match="no speed"):
        Combination(STATION, ["p1"]).for_flow(70, 5.0, {})
