"""One alarm for a silent device, whatever its points, and one for devices silent together."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analytics.alarms.conditions import GRACE, Condition, amount, blackout_key, first_few
from analytics.alarms.frame import Frame
from analytics.alarms.phase import Phase
from analytics.live import UNHEARD, LiveState
from plant.alarms import Values
from plant.samples import HELD_STEPS, Array
from plant.units import measure

OVERDUE_STEPS = 2


@dataclass(frozen=True)
class _Group:
    """Sources that one fault can silence."""

    scope: str  # site, station, link or device; or part, which needs only one of them silent
    name: str
    members: tuple[int, ...]

    @property
    def key(self) -> str:
        scope = "" if self.scope in ("device", "part") else f"{self.scope} "
        return f"communication {scope}{self.name}"


class Communication:
    def __init__(self, live: LiveState, causes: Mapping[str, str]) -> None:
        """`causes` says, by device, why it cannot be read at present."""
        self._live, self._causes = live, causes
        sources, devices = live.sources, live.site.devices
        self._sources_of: dict[str, list[int]] = defaultdict(list)
        for number, source in enumerate(sources):
            if source.device in devices:  # gauges that are read by eye raise no alarm
                self._sources_of[source.device].append(number)
        self._patience = np.array([source.max_gap for source in sources])
        self._ages = np.zeros(len(sources))  # at the last frame
        self._overdue = OVERDUE_STEPS * np.minimum(
            [s.step for s in sources], self._patience / HELD_STEPS
        )
        own = [_Group("device", name, tuple(own)) for name, own in self._sources_of.items()]
        parts = [_Group("part", group.name, group.members) for group in own if group.members[1:]]
        wider, within = self._wider_groups(own), defaultdict(list)
        for group in sorted(wider, key=lambda group: -len(group.members)):
            for number in group.members:
                within[number].append(group)
        self._groups = groups = [*own, *parts, *wider]
        self._members = np.array([number for group in groups for number in group.members], int)
        self._counts = np.array([len(group.members) for group in groups], int)
        self._firsts = np.cumsum(self._counts) - self._counts
        self._is_part = np.array([group.scope == "part" for group in groups], bool)
        self.conditions = [self._condition(group, within[group.members[0]]) for group in groups]

    def excess(self, frame: Frame, phase: Phase) -> Array:
        ages, is_awaited = self._live.ages()
        self._ages = ages
        is_failing = np.zeros(len(ages), bool)
        is_failing[[n for name in self._causes for n in self._sources_of.get(name, ())]] = True
        members, firsts = self._members, self._firsts
        age, overdue = ages[members], self._overdue[members]
        is_silent = age > self._patience[members]
        # Sources turn stale one by one. Those that stopped with the last to do so count already.
        last = np.minimum.reduceat(np.where(is_silent, age, np.inf), firsts)
        is_late = (age > overdue) | is_failing[members]
        is_lost = is_silent | (is_late & (age + overdue >= np.repeat(last, self._counts)))
        # One that has not been heard since the start is neither lost nor alive yet.
        states = np.where(is_lost, 1, np.where(is_awaited[members], 0, -1))
        whole = np.minimum.reduceat(states, firsts)
        some = np.maximum.reduceat(np.where(is_silent, 1, is_awaited[members] - 1), firsts)
        state = np.where(self._is_part, some, whole)
        return np.where(state == 0, np.nan, state)[:, None]

    def evidence(self, row: int, frame: Frame, moment: int) -> Values:
        group, ages = self._groups[row], self._ages
        sources = [self._live.sources[number] for number in group.members]
        names = {source.device for source in sources}
        causes = {self._causes.get(name) for name in names}
        cause = causes.pop() if len(causes) == 1 else None
        if len(names) > 1:
            return {"count": str(len(names)), "cause": f": {cause}" if cause else ""}
        silent = [s for s, n in zip(sources, group.members, strict=True) if ages[n] > s.max_gap]
        tags = [tag for source in silent for tag in source.tags]
        readings = (self._live.reading(tag) for tag in tags[:1])
        cause = cause or next((one.reason for one in readings if one.status in UNHEARD), None)
        return {
            "device": group.name,
            "tags": first_few(tags, 3),
            "time": amount(sources[0].max_gap, measure("s")),
            "cause": f": {cause}" if cause else "",
        }

    def _stations(self, group: _Group) -> tuple[str, ...]:
        return tuple(sorted({key for n in group.members for key in self._live.sources[n].stations}))

    def _wider_groups(self, devices: list[_Group]) -> list[_Group]:
        """Of groups with the same devices, the narrowest counts."""
        found = defaultdict(list)
        for device in devices:
            found["link", str(self._live.site.devices[device.name].address)].append(device)
        for device in devices:
            if len(stations := self._stations(device)) == 1:
                found["station", stations[0]].append(device)
        found["site", "site"] = devices
        groups: dict[tuple[int, ...], _Group] = {}
        for (scope, name), own in found.items():
            members = tuple(number for device in own for number in device.members)
            if len(own) > 1:
                groups.setdefault(members, _Group(scope, name, members))
        return list(groups.values())

    def _condition(self, group: _Group, candidates: list[_Group]) -> Condition:
        stations = self._stations(group)
        parents = [
            other.key
            for other in candidates
            if len(other.members) > len(group.members)
            and (other.scope == "site" or set(group.members) <= set(other.members))
        ]
        return Condition(
            key=group.key,
            tag=group.name,
            kind="communication",
            priority="medium" if group.scope == "part" else "high",
            stations=stations,
            message_key=f"communication.{group.scope}",
            explained_by=(*([blackout_key(*stations)] if len(stations) == 1 else []), *parents),
            # When a link returns, a slow sender is not heard until it is next due.
            grace=max(GRACE, self._patience[list(group.members)].max()),
        )
