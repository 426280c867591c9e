"""The table of checks, fitted to a site, as rules for the monitor."""

from collections import defaultdict
from dataclasses import dataclass
from string import Formatter

import numpy as np

from analytics.alarms.conditions import ROUNDING, Condition, amount
from analytics.alarms.frame import Frame
from analytics.alarms.phase import Phase
from analytics.alarms.pumps.check import Check, Verdict
from analytics.alarms.pumps.pace import Pace
from analytics.alarms.pumps.survey import Subject, Survey, main_of
from analytics.alarms.pumps.table import CHECKS
from analytics.alarms.pumps.texts import TEXTS
from analytics.alarms.pumps.view import Lookout, View
from analytics.alarms.pumps.waits import Waits
from plant.alarms import PRIORITIES, Values
from plant.pump_alarms import DEFAULTS
from plant.samples import Array, Indices
from plant.site import Site
from plant.units import PLAIN, measure


@dataclass(frozen=True)
class _Sweep:
    """A check over all units or stations at once, of which `rows` are wanted."""

    check: Check
    subjects: list[Subject]
    rows: Indices
    places: Indices
    limits: Array


class PumpRules:
    def __init__(self, site: Site, pace: Pace) -> None:
        survey = Survey(site)
        self._site, self._lookout = site, Lookout(site, survey.equipment, pace)
        self._units = {unit.path: unit for unit in site.units}
        self._sweeps = []
        for check in CHECKS:
            layers = defaultdict(list)
            for subject in survey.subjects(check):
                layers[subject.layer].append(subject)
            self._sweeps += [self._sweep(check, subjects) for subjects in layers.values()]
        self._firsts = np.cumsum([0, *(len(sweep.rows) for sweep in self._sweeps)])
        self._verdicts: list[Verdict] = []
        watched = [(s.check, subject) for s in self._sweeps for subject in s.subjects]
        self._waits = Waits(site, pace, watched)
        self.conditions = self._conditions(watched)

    def excess(self, frame: Frame, phase: Phase) -> Array:
        view = View(self._lookout, frame, phase)
        self._verdicts = [
            s.check.judge(view, frame.fresh(s.places), s.limits) for s in self._sweeps
        ]
        excess = np.vstack(
            [v.excess[s.rows] for s, v in zip(self._sweeps, self._verdicts, strict=True)]
        )
        excess = np.where(np.abs(excess) < ROUNDING, 0.0, excess)
        self._waits.hold_back(excess, frame, phase)
        return excess

    def evidence(self, row: int, frame: Frame, moment: int) -> Values:
        number = int(self._firsts.searchsorted(row, "right")) - 1
        sweep = self._sweeps[number]
        subject, default = (
            sweep.subjects[row - self._firsts[number]],
            DEFAULTS[sweep.check.settings],
        )
        tag = self._site.tags[subject.tag]
        values: Values = {
            "signal": tag.signal,
            "value": amount(frame.value[sweep.places[subject.row], moment], tag.measure),
            "limit": amount(
                sweep.limits[subject.row, 0], default.measure, difference=default.is_excess
            ),
        }
        if unit := self._units.get(subject.owner):
            values["main"] = unit.main.name if unit.main else unit.key
        for name, (readings, spelling) in self._verdicts[number].readings.items():
            reading = readings[subject.row, min(moment, readings.shape[1] - 1)]
            shown = amount(reading, measure(spelling) if spelling else PLAIN)
            values[name] = {**shown, "value": float(f"{shown['value']:.3g}")}
        words = Formatter().parse(TEXTS[sweep.check.message_key].evidence)
        return {name: values[name] for _, name, _, _ in words if name}

    def _sweep(self, check: Check, subjects: list[Subject]) -> _Sweep:
        count = len(self._site.stations if check.scope == "station" else self._units)
        rows = np.array([subject.row for subject in subjects])
        places, limits = np.full(count, -1), np.full((count, 1), np.nan)
        if check.scope == "main":  # one unit speaks for the main, and all are read
            places = self._lookout.places(check.signal)
        else:
            places[rows] = self._site.tags.places(subject.tag for subject in subjects)
        limits[rows, 0] = np.array([subject.setting.limit for subject in subjects], float)
        return _Sweep(check, subjects, rows, places, limits)

    def _conditions(self, watched: list[tuple[Check, Subject]]) -> list[Condition]:
        keys = [f"{check.alarm} {self._holder(check, subject)}" for check, subject in watched]
        ranks: dict[str, list[int]] = defaultdict(list)
        # By the unit, main or station, and then by the alarm's name: its keys.
        held: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
        for key, (check, subject) in zip(keys, watched, strict=True):
            ranks[key].append(PRIORITIES.index(subject.setting.priority))
            holder = subject.owner if check.scope == "sensor" else self._holder(check, subject)
            held[holder][check.alarm][key] = None
        at_hand = {key: held[key] for key in self._site.stations}
        for path, unit in self._units.items():
            at_hand[path] = held[unit.station] | held[main_of(unit)] | held[path]
        least = {key: min(own) for key, own in ranks.items()}
        causes: dict[str, tuple[str, ...]] = {}
        for key, (check, subject) in zip(keys, watched, strict=True):
            if key not in causes:
                near, rank = at_hand[subject.owner], max(ranks[key])
                found = [own for name in check.explained_by.split() for own in near.get(name, ())]
                # A unit's like sensors go beneath the first of them, and never the other way.
                found = found[: found.index(key)] if key in found else found
                causes[key] = tuple(cause for cause in found if least[cause] >= rank)
        stations = {key: (key,) for key in self._site.stations}
        return [
            Condition(
                key=key,
                tag=subject.tag,
                kind=check.kind,
                priority=subject.setting.priority,
                stations=stations[subject.owner.partition(".")[0]],
                message_key=check.message_key,
                deadband=subject.setting.deadband,
                delay=0.0 if check.is_unbroken else subject.setting.delay,
                explained_by=causes[key],
            )
            for key, (check, subject) in zip(keys, watched, strict=True)
        ]

    def _holder(self, check: Check, subject: Subject) -> str:
        if check.scope == "main":
            return main_of(self._units[subject.owner])
        return subject.tag if check.scope == "sensor" else subject.owner
