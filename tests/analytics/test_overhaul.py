"""Trends, and the cheapest overhaul."""

from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter
from scipy.stats import linregress
from scipy.stats import t as student

from analytics.wear.overhaul import plan_overhaul
from analytics.wear.student import below
from analytics.wear.trend import fit_trend

TODAY = date(2026, 7, 1)


def lasting_noise(random, days, correlation):
    return lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], random.normal(size=days + 99))[
        99:
    ]


@pytest.mark.parametrize("freedom", [2, 3, 4, 5, 28, 365, 3650])
def test_students_distribution_is_scipys(freedom):
    t = np.outer([-1, 0, 1], np.logspace(-3, 6, 50))
    assert below(freedom, t) == approx(student.cdf(t, freedom), abs=1e-12)


def losses(hours, growth, start=0.0):
    """The integral of start + growth·age over each day."""
    ages = np.cumsum([0, *hours])
    return np.diff(start * ages + growth * ages**2 / 2)


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_the_interval_holds_the_true_slope(correlation):
    random, x = np.random.default_rng(2), np.arange(60.0)
    series = [0.1 * x + lasting_noise(random, 60, correlation) for _ in range(200)]
    trends = [fit_trend(x, y) for y in series]
    assert 0.91 <= np.mean([t.low <= 0.1 <= t.high for t in trends]) <= 0.995


def test_independent_days_give_about_the_plain_regression():
    x = np.arange(400.0)
    y = 5 - 0.02 * x + np.random.default_rng(3).normal(size=400)
    trend, plain = fit_trend(x, y), linregress(x, y)
    assert (trend.slope, trend.intercept) == approx((plain.slope, plain.intercept), rel=0.002)
    assert trend.high - trend.low == approx(2 * 1.966 * plain.stderr, rel=0.15)
    seconds = fit_trend(1.8e9 + x * 86400, y * 1e-6)
    assert seconds.low * 86400e6 == approx(trend.low)


def test_holes_weights_and_too_few_points():
    x = np.arange(10.0)
    y, weights = 3 + 2 * x, np.ones(10)
    y[2], y[5], weights[5] = np.nan, 1000, 0
    trend = fit_trend(x, y, weights)
    assert (trend.low, trend.high, trend.intercept) == approx((2, 2, 3))
    assert fit_trend(x[:7], y[:7]) is None
    assert fit_trend(np.ones(10), x) is None


def test_the_interval_is_the_least_yearly_cost():
    hours = np.full(50, 20.0)
    plan = plan_overhaul(hours, losses(hours, 4.0, start=900), 8.1e6, TODAY)
    tried = np.arange(100, 9000)
    yearly = 8.1e6 * 4000 / tried + 4000 * (900 + 4.0 * tried / 2)
    assert plan.interval_hours == approx(tried[yearly.argmin()], abs=1)
    assert plan.due == TODAY + timedelta(51)
    assert (plan.run_hours, plan.saving_rate, plan.payback_hours) == approx((1000, 4000, 2025))


def test_an_overdue_unit_gets_the_day_on_which_it_fell_due():
    hours = np.array([20.0] * 50 + [0.0] * 40)
    plan = plan_overhaul(hours, losses(hours, 4.0), 2 * 810**2, TODAY)
    assert plan.interval_hours == approx(810)
    assert plan.due == TODAY - timedelta(49)


def test_the_range_holds_the_true_interval_under_uneven_use():
    random, held = np.random.default_rng(4), []
    for _ in range(100):
        hours = random.choice([0, 6, 24, 24], 90).astype(float)
        lost = losses(hours, 4.0) + hours * 400 * lasting_noise(random, 90, 0.6)
        lost[random.random(90) < 0.1] = np.nan
        plan = plan_overhaul(hours, lost, 8e6, TODAY)
        assert plan.due_range[0] <= plan.due <= plan.due_range[1]
        held.append(plan.interval_range[0] <= 2000 <= plan.interval_range[1])
    assert np.mean(held) >= 0.9


def test_what_cannot_be_told_has_a_reason():
    hours = np.full(40, 20.0)
    idle = np.append(hours, np.zeros(30))
    scatter = hours * (500 + 100 * lasting_noise(np.random.default_rng(5), 40, 0.5))
    for run, lost, cost, words in [
        (hours[:0], hours[:0], 8e6, "fewer than 7 days"),
        (hours, hours * np.nan, 8e6, "fewer than 7 days"),
        (hours, scatter, 8e6, "no growth"),
        (hours, hours * 0, 8e6, "no growth"),
        (hours, losses(hours, 0, start=0.7), 8e6, "no growth"),
        (hours, losses(hours, -4.0), 8e6, "no growth"),
        (hours, losses(hours, 4.0), None, "overhaul_cost"),
        (idle, losses(idle, 4.0), 8e6, "run too little"),
    ]:
        plan = plan_overhaul(run, lost, cost, TODAY)
        assert plan.due is None and words in plan.reason
