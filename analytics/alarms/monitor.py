"""Runs every rule over frames, and enters what they find in the alarm book."""

import math
from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby

import numpy as np

from analytics.alarms.book import AlarmBook
from analytics.alarms.conditions import Rules
from analytics.alarms.early.rules import EarlyWarning
from analytics.alarms.frame import Frame
from analytics.alarms.memory import shared_rows
from analytics.alarms.messages import message
from analytics.alarms.own_rules import OwnRules
from analytics.alarms.phase import Phases
from analytics.alarms.pumps import pump_rules
from analytics.alarms.watch import Watch
from plant.alarms import PRIORITIES, SET_ASIDE, Act, Alarm, Amount, Change, Finding
from plant.samples import Array, Indices
from plant.site import Site
from plant.tags import Tags

HEAD_START = 60.0  # by which a consequence may show before its cause, and still be grouped


def rules_of(site: Site) -> list[Rules]:
    """Those that need nothing but frames, and so can be replayed."""
    if site.role.is_centre:  # its nodes watch the plant
        return [EarlyWarning(replace(site, stations={}, tags=Tags([])))]
    rules: list[Rules] = [OwnRules(site), *pump_rules(site)]
    return [*rules, EarlyWarning(site, [one for own in rules for one in own.conditions])]


class Monitor:
    def __init__(self, site: Site, book: AlarmBook, rules: Sequence[Rules]) -> None:
        self._phases, self._rules = Phases(site), rules
        self._firsts = list(accumulate((len(own.conditions) for own in rules), initial=0))
        self._conditions = [condition for own in rules for condition in own.conditions]
        self._ranks = [PRIORITIES.index(condition.priority) for condition in self._conditions]
        self._rows: dict[str, tuple[int, ...]] = {}
        for row, condition in enumerate(self._conditions):
            self._rows[condition.key] = (*self._rows.get(condition.key, ()), row)
        self._watch = Watch(self._conditions, [False] * len(self._conditions))
        self._resume(book)
        self._orphaned: dict[str, float] = {}  # when each comes out, now that its cause has gone
        self._reviewed, self._next_unshelving = -1, -math.inf
        self.under_repair: Collection[str] = ()  # the paths of units
        self._of_units = {unit.path: (row, list[int]()) for row, unit in enumerate(site.units)}
        for row, condition in enumerate(self._conditions):
            path = ".".join(condition.tag.split(".")[:2])
            # A burst has the tag of one unit, but is the alarm of the whole main.
            if path in self._of_units and condition.kind != "burst":
                self._of_units[path][1].append(row)

    @property
    def early_warning(self) -> EarlyWarning:
        """That of `rules_of`."""
        return next(own for own in self._rules if isinstance(own, EarlyWarning))

    def take_over(self, old: "Monitor") -> None:
        """Goes on from the monitor of an earlier site file, and with its book."""
        self._resume(old._book)
        self._phases.take_over(old._phases)
        self.early_warning.take_over(old.early_warning)
        # No delay is running for the others, and a fleet has 300,000 of them.
        keys = {old._conditions[row].key for row in old._watch.past().tolist()}
        keys.update(alarm.key for alarm in self._book.standing())
        (rows, names), (old_rows, old_names) = self._named(keys), old._named(keys)
        shared, old_shared = shared_rows(names, old_names)
        self._watch.take_over(old._watch, rows[shared], old_rows[old_shared])

    def _named(self, keys: Collection[str]) -> tuple[Indices, list[tuple[str, str]]]:
        rows = [row for key in keys for row in self._rows.get(key, ())]
        conditions = (self._conditions[row] for row in rows)
        return np.array(rows, np.intp), [(own.key, own.message_key) for own in conditions]

    def _resume(self, book: AlarmBook) -> None:
        self._book, self._active = book, [False] * len(self._conditions)
        for row in (row for alarm in book.standing() for row in self._rows.get(alarm.key, ())):
            self._active[row] = self._was_active(row)
        self._watch.set_active(self._active)
        # The site file has changed since these were raised.
        self._without_rule = [alarm.key for alarm in book.own() if alarm.key not in self._rows]

    def check(self, frame: Frame, wall_times: Array) -> list[Change]:
        changes = list(self._drop_those_without_rule(float(wall_times[0])))
        phase = self._phases.update(frame)
        with np.errstate(all="ignore"):  # absurd readings overflow
            excess = np.vstack([rules.excess(frame, phase) for rules in self._rules])
        for unit, rows in (self._of_units[p] for p in self.under_repair if p in self._of_units):
            # A trial run, or a repair that nobody has closed, must not leave a unit unwatched.
            excess[rows] = np.where(phase.running[unit] == 1, excess[rows], -np.inf)
        events = zip(
            *(own.tolist() for own in self._watch.update(excess, frame.times)), strict=True
        )
        for moment, own in groupby(events, lambda event: event[0]):
            wall_time = float(wall_times[moment])
            changes += self._enter([row for _, row in own], frame, moment, wall_time)
            changes += self._review(frame, moment, wall_time)
        changes += self._review(frame, len(frame.times) - 1, float(wall_times[-1]))
        return [change for change in changes if change]

    def _drop_those_without_rule(self, time: float) -> Iterator[Change | None]:
        while self._without_rule:
            key = self._without_rule.pop()
            yield self._book.clear(key, time)
            if (alarm := self._book.find(key)) and alarm.state in SET_ASIDE:
                yield self._book.bring_back(alarm, alarm.state, Act(time))

    def _was_active(self, row: int) -> bool:
        """An alarm that was active goes on, with its conditions up to its priority."""
        key = self._conditions[row].key
        alarm = self._book.find(key)
        if alarm is None or not alarm.active:
            return False
        lowest = min(self._ranks[other] for other in self._rows[key])
        return self._ranks[row] <= max(PRIORITIES.index(alarm.priority), lowest)

    def _enter(
        self, rows: list[int], frame: Frame, moment: int, time: float
    ) -> Iterator[Change | None]:
        for row in rows:
            self._active[row] = not self._active[row]
        # A cause comes before its consequences.
        causes = {key for row in rows for key in self._conditions[row].explained_by}
        ordered = sorted(
            (self._conditions[row] for row in rows),
            key=lambda condition: (condition.key not in causes, len(condition.explained_by)),
        )
        for key in dict.fromkeys(condition.key for condition in ordered):
            if (speaker := self._speaker(key)) is None:
                yield self._book.clear(key, time)
            else:
                finding = self._finding(speaker, frame, moment)
                yield self._book.report(finding, time, self._parent(key))

    def _speaker(self, key: str) -> int | None:
        """The most urgent of an alarm's active conditions."""
        active = (row for row in self._rows.get(key, ()) if self._active[row])
        return max(active, key=self._ranks.__getitem__, default=None)

    def _finding(self, row: int, frame: Frame, moment: int) -> Finding:
        condition, number = self._conditions[row], bisect_right(self._firsts, row) - 1
        rules, own_row = self._rules[number], row - self._firsts[number]
        # An alarm may ease while a reading in its message is missing, and JSON has no NaN.
        values = {
            name: value if _is_known(value) else "?"
            for name, value in rules.evidence(own_row, frame, moment).items()
        }
        return Finding(
            key=condition.key,
            tag=condition.tag,
            kind=condition.kind,
            priority=condition.priority,
            stations=condition.stations,
            message_key=condition.message_key,
            values=values,
            message=message(condition.message_key, values),
        )

    def _parent(self, key: str) -> Alarm | None:
        rows = self._rows.get(key)
        causes = map(self._book.find, self._conditions[rows[0]].explained_by if rows else ())
        # One that is set aside may be false, and must not hide a true one.
        return next((a for a in causes if a and a.active and a.state not in SET_ASIDE), None)

    def _review(self, frame: Frame, moment: int, time: float) -> Iterator[Change | None]:
        """Ends shelves that are due, and keeps consequences beneath their causes."""
        now = float(frame.times[moment])
        is_due = time >= self._next_unshelving or any(now >= at for at in self._orphaned.values())
        if self._reviewed == self._book.revision and not is_due:
            return
        orphaned, self._orphaned, self._next_unshelving = self._orphaned, {}, math.inf
        self._reviewed = self._book.revision  # a change made here is looked at next time
        for alarm in self._book.own():
            parent, row = self._parent(alarm.key), self._speaker(alarm.key)
            if alarm.shelved_until is not None and time >= alarm.shelved_until:
                yield self._book.bring_back(alarm, "shelved", Act(time))
            elif alarm.shelved_until is not None:
                self._next_unshelving = min(self._next_unshelving, alarm.shelved_until)
            elif row is None or alarm.state == "out_of_service":
                continue
            elif alarm.priority != self._conditions[row].priority:
                # It has changed while the alarm was set aside, or with the site file.
                yield self._book.report(self._finding(row, frame, moment), time, parent)
            elif alarm.state == "suppressed" and not parent:
                due = orphaned.get(alarm.key, now + self._conditions[row].grace)
                if now >= due:
                    yield self._book.group(alarm, None, time)
                else:
                    self._orphaned[alarm.key] = due
            elif parent and parent.id != alarm.parent and _follows_from(alarm, parent):
                yield self._book.group(alarm, parent, time)


def _follows_from(alarm: Alarm, parent: Alarm) -> bool:
    is_recent = alarm.raised_at >= parent.raised_at - HEAD_START
    return alarm.state == "suppressed" or (alarm.state == "unacknowledged" and is_recent)


def _is_known(value: Amount | str) -> bool:
    return isinstance(value, str) or math.isfinite(value["value"])
