"""A site's own limit, rate and state rules."""

import numpy as np

from analytics.alarms.conditions import ROUNDING, Condition, amount, blackout_key
from analytics.alarms.frame import Frame
from analytics.alarms.memory import Earlier, Last
from analytics.alarms.phase import Phase
from analytics.columns import Groups
from plant.alarms import Kind, Values
from plant.quality import Status
from plant.rules import Rule, Test
from plant.samples import Array, Mask
from plant.signals import DUTY_SIGNALS, UNIT_MEASURED, kind_of
from plant.site import Site
from plant.tags import Tag
from plant.units import measure

_KINDS: dict[Test, Kind] = {
    "above": "limit",
    "below": "limit",
    "rises": "rate",
    "falls": "rate",
    "is": "state",
    "is_not": "state",
}


class OwnRules:
    def __init__(self, site: Site) -> None:
        self._tags, self._rules = site.tags, site.rules
        rules, tags = site.rules, [site.tags[rule.tag] for rule in site.rules]
        self.conditions = [_condition(rule, tag) for rule, tag in zip(rules, tags, strict=True)]
        self._places = site.tags.places([rule.tag for rule in rules])
        self._limit = np.array([rule.limit for rule in rules])[:, None]
        self._sign = np.array([-1.0 if r.test in ("below", "falls", "is") else 1.0 for r in rules])
        self._states = np.flatnonzero([_KINDS[rule.test] == "state" for rule in rules])
        windows = np.array([rule.within for rule in rules])
        self._rates = [
            (rows, window, Earlier(len(rows), window), Last(len(rows)))
            for window in np.unique(windows[windows > 0])
            for rows in [np.flatnonzero(windows == window)]
        ]
        names = [*(unit.path for unit in site.units), *site.stations]
        owners = {name: row for row, name in enumerate(names)}
        self._owners = np.array([owners[tag.owner] for tag in tags], int)
        self._waits = np.array([rule.when != "always" for rule in rules], bool)[:, None]
        self._needs_running = np.array([rule.when == "running" for rule in rules], bool)[:, None]
        first_station = len(names) - len(site.stations)
        of_unit = [owners[unit.station] - first_station for unit in site.units]
        self._stations = Groups(np.array(of_unit, int), len(site.stations))

    def excess(self, frame: Frame, phase: Phase) -> Array:
        value, sign, limit = frame.fresh(self._places), self._sign[:, None], self._limit
        is_idle = self._idle(phase) | (frame.status[self._places] == Status.STOPPED)
        excess = sign * (value - limit)
        for rows, window, earlier, idle_at in self._rates:
            before, is_whole = earlier.oldest_known(value[rows], frame.times)
            change = sign[rows] * (value[rows] - before) - limit[rows]
            # A change across a stop or a start says nothing, and part of a window clears nothing.
            is_across = frame.times - idle_at.update(frame.times, is_idle[rows]) <= window
            excess[rows] = np.where(is_across | (~is_whole & (change <= 0)), np.nan, change)
        if len(rows := self._states):
            excess[rows] = sign[rows] * (np.abs(excess[rows]) - 1e-9 * (1 + np.abs(limit[rows])))
        return np.where(is_idle, -np.inf, excess - ROUNDING * np.abs(limit))

    def evidence(self, row: int, frame: Frame, moment: int) -> Values:
        rule = self._rules[row]
        tag = self._tags[rule.tag]
        values: Values = {
            "signal": tag.signal,
            "value": amount(frame.value[self._places[row], moment], tag.measure),
            "limit": amount(rule.limit, tag.measure, difference=rule.within > 0),
        }
        if rule.within:
            values["within"] = amount(rule.within, measure("s" if rule.within % 60 else "min"))
        own = {"message": rule.message, "action": rule.action}
        return values | {name: text for name, text in own.items() if text}

    def _idle(self, phase: Phase) -> Mask:
        """A station stands while all its units do, and is in a transient while any is."""
        count, stands = self._stations.sum, phase.running == 0
        stands = np.vstack([stands, count((~stands).astype(float)) == 0])
        changes = np.vstack([phase.in_transient, count(phase.in_transient.astype(float)) > 0])
        return np.asarray(
            (self._needs_running & stands[self._owners]) | (self._waits & changes[self._owners])
        )


def _condition(rule: Rule, tag: Tag) -> Condition:
    kind = _KINDS[rule.test]
    # Levels and temperatures need their own answer in a blackout too.
    is_electric = kind_of(tag.signal, UNIT_MEASURED) in (*DUTY_SIGNALS, "running", "voltage")
    follows_power = is_electric or (tag.origin == "derived" and tag.signal != "static_lift")
    window = f" {rule.within:g}" if rule.within else ""
    return Condition(
        key=f"{kind} {rule.tag} {rule.test} {rule.limit:.12g}{window}",
        tag=rule.tag,
        kind=kind,
        priority=rule.priority,
        stations=(tag.station,),
        message_key="rule.own" if rule.message else f"rule.{rule.test}",
        deadband=rule.deadband,
        delay=rule.delay,
        off_delay=rule.off_delay,
        explained_by=(blackout_key(tag.station),) if follows_power else (),
    )
