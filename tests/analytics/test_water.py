import numpy as np
import pytest
from iapws import IAPWS95
from pytest import approx

from analytics import water
from plant.site import Station


@pytest.mark.parametrize("temperature", [0.02, *np.arange(5.0, 100, 10), 99.0])
def test_water_follows_iapws(temperature):
    liquid = IAPWS95(T=temperature + 273.15, P=0.101325)
    boiling = IAPWS95(T=temperature + 273.15, x=0)
    assert water.density(temperature) == approx(liquid.rho, rel=2e-5)
    assert water.vapour_pressure(temperature) == approx(boiling.P * 1e6, rel=1e-4)
    assert water.viscosity(temperature) == approx(liquid.nu, rel=0.025)


@pytest.mark.parametrize(
    ("temperature", "density", "pressure"),
    [(5, 999.97, 873), (20, 998.21, 2339), (30, 995.65, 4247), (50, 988.05, 12351)],
)
def test_handbook_table(temperature, density, pressure):
    assert water.density(temperature) == approx(density, abs=0.02)
    assert water.vapour_pressure(temperature) == approx(pressure, abs=1.5)


def test_silt_displaces_its_own_volume_of_water():
    assert water.density(20, 5.3) == approx(5.3 + 998.204 * (1 - 0.002), abs=0.005)


@pytest.mark.parametrize(("altitude", "pressure"), [(0, 101_325), (320, 97_540), (1440, 85_184)])
def test_air_pressure(altitude, pressure):
    assert Station("s", "s", {}, altitude=altitude).air_pressure == approx(pressure, abs=1)
