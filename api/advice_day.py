"""Advice for the day as it leaves Nasos, over HTTP and on the command line alike."""

import ctypes
import math
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import numpy as np

from analytics.advice.day import Plan, plan_day
from analytics.advice.outcome import outcome_of, steady_powers
from analytics.advice.texts import assumptions
from analytics.condition.course import known
from api.advice_demand import Demand, task_for
from api.advice_inputs import Inputs, unit_states
from api.advice_models import (
    AdviceForDay,
    DayTotal,
    PoolDay,
    PoolLevel,
    Price,
    Run,
    StationDay,
    UnitDay,
)
from api.advice_now import unit_settings
from plant.samples import Array
from plant.times import iso

SEARCH_SECONDS = 15.0
STANDARD_OUTPUT = 1
KWH_PER_WATT_MINUTE = 1 / 60_000


def advice_for_day(inputs: Inputs, demand: Demand, seconds: float = SEARCH_SECONDS) -> AdviceForDay:
    task, site = task_for(inputs, demand), inputs.site
    deadline = time.monotonic() + seconds
    with _muted():
        plan = plan_day(task, lambda: deadline - time.monotonic())

    def when(minute: float) -> str:
        return iso(task.start + 60 * minute, site.timezone)

    stations = {key: _station_day(plan, place, when) for place, key in enumerate(task.keys)}
    own, outcome = stations[task.station], outcome_of(plan)
    assumed = [note for situation in task.situations for note in assumptions(situation)]
    return AdviceForDay(
        **dict(own),
        start=when(0),
        end=when(task.minutes),
        station=task.station,
        currency=site.currency,
        feasible=outcome.reason is None,
        reason=outcome.reason,
        required_volume_m3=own.volume_m3 if task.volume is None else task.volume,
        most_volume_m3=own.volume_m3 if outcome.is_short else None,
        stations=stations,
        total=_total(plan, list(stations.values())),
        notes=[*outcome.notes, *inputs.notes, *assumed],
    )


@contextmanager
def _muted() -> Iterator[None]:
    """HiGHS prints a line of its own now and then, whatever it is told, through the C library."""
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    try:
        kept = os.dup(STANDARD_OUTPUT)
    except OSError:  # a service may have none
        yield
        return
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), STANDARD_OUTPUT)
    try:
        yield
    finally:
        library.fflush(None)
        os.dup2(kept, STANDARD_OUTPUT)
        os.close(kept)


def _station_day(plan: Plan, place: int, when: Callable[[float], str]) -> StationDay:
    situation, course = plan.task.situations[place], plan.solution.course
    schedule, (price_edges, prices) = plan.solution.schedules[place], plan.task.price_steps(place)
    lengths, begins = np.diff(course.edges), course.edges[:-1]
    energy = course.power[place] * lengths * KWH_PER_WATT_MINUTE
    cost = energy * prices[price_edges.searchsorted(begins, "right") - 1]
    volumes, energies, costs = (
        np.bincount(schedule.at(begins), amounts)
        for amounts in (60 * course.flow[place] * lengths, energy, cost)
    )
    runs = []
    for n, (begin, end) in enumerate(pairwise(schedule.edges.tolist())):
        if settings := unit_settings(situation, schedule.modes.settings[np.array([n])]):
            runs.append(
                Run(
                    start=when(begin),
                    end=when(end),
                    units=list(settings),
                    settings=settings,
                    flow_m3s=volumes[n] / (60 * (end - begin)),
                    input_power_kw=60 * energies[n] / (end - begin),
                    volume_m3=volumes[n],
                    energy_kwh=energies[n],
                    cost=known(costs[n]),
                )
            )
    states, rules = unit_states(situation), plan.problem.stages[place].rules
    units = {
        member.key: UnitDay(
            **dict(states[member.key]),
            run_hours=running @ np.diff(schedule.edges) / 60,
            starts=len(own.switches(running)[0]),
            run_hours_before=member.past.run_hours,
        )
        for member, own, running in zip(
            situation.members, rules, schedule.modes.settings.running, strict=True
        )
    }
    return StationDay(
        volume_m3=volumes.sum(),
        energy_kwh=energies.sum(),
        cost=known(costs.sum()),
        lift_m=situation.lift,
        schedule=runs,
        units=units,
        prices=[
            Price(start=when(begin), end=when(end), price=price)
            for (begin, end), price in zip(pairwise(price_edges), prices, strict=True)
            if math.isfinite(price)
        ],
        pool=_pool_day(plan, place, when),
    )


def _pool_day(plan: Plan, place: int, when: Callable[[float], str]) -> PoolDay | None:
    pools, course = plan.task.pools(), plan.solution.course
    if place not in pools:
        return None
    pool, number = pools[place], list(pools).index(place)
    basin = plan.problem.basins[number]
    levels: Array = plan.task.level(place) + course.stored[number] / basin.area
    pumped = course.volumes[list(basin.fillers)].sum() / plan.problem.minutes
    return PoolDay(
        min_level_m=pool.min_level,
        max_level_m=pool.max_level,
        offtake_m3s=pool.offtake + pool.offtake_share * (pumped + pool.inflow),
        levels=[
            PoolLevel(time=when(minute), level_m=round(level, 4))
            for minute, level in zip(course.edges, levels, strict=True)
        ],
    )


def _total(plan: Plan, stations: list[StationDay]) -> DayTotal:
    cost = sum(math.nan if own.cost is None else own.cost for own in stations)
    steady = 0.0
    for place, power in enumerate(steady_powers(plan)):
        edges, prices = plan.task.price_steps(place)
        steady += power * KWH_PER_WATT_MINUTE * float(prices @ np.diff(edges))
    return DayTotal(
        energy_kwh=sum(own.energy_kwh for own in stations),
        cost=known(cost),
        steady_cost=known(steady),
        saving=known(steady - cost),
        saving_percent=known(1 - cost / steady, 100) if steady > 0 else None,
    )
