"""The detector, fitted to a site, as rules for the monitor."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from analytics.alarms.conditions import Condition, amount
from analytics.alarms.early.detector import Tuning, Verdicts
from analytics.alarms.early.kinds import (
    DUTY,
    HEAT,
    WATCHED,
    LeastBands,
    Watched,
    detector_for,
    point_of,
)
from analytics.alarms.early.steps import STEP, Steps, medians
from analytics.alarms.early.surroundings import Surroundings
from analytics.alarms.early.texts import other_signals
from analytics.alarms.frame import Frame
from analytics.alarms.memory import shared_rows
from analytics.alarms.phase import Phase
from analytics.alarms.pumps.survey import main_of
from analytics.alarms.text import joined
from plant.alarms import PRIORITIES, Values
from plant.pump_alarms import Setting
from plant.quality import NOT_EQUIPPED
from plant.samples import Array, Indices
from plant.signals import known_kind
from plant.site import Site
from plant.tags import Tag
from plant.times import DAY

_DAY = round(DAY / STEP)
TUNING = Tuning(window=3, learning=2 * _DAY, memory=14 * _DAY, patience=7 * _DAY)
RUN_UP = 600.0  # after a start, in which valves open and the main fills
VERSION = 1  # of what is learnt. Raise it when a factor or the record changes its meaning
# Kinds of alarm that explain any warning of their unit. Others explain that of their own tag.
_EXPLAINING = ("dry_running", "burst", "shut_valve", "overload")
_EXPLAINING_MACHINE = ("cooling_water", "bearing", "oil", "winding", "vibration")


@dataclass(frozen=True, slots=True)
class _Signal:
    tag: Tag
    unit: int
    kind: Watched
    setting: Setting
    name: str  # under which it is remembered. With other instruments for its point, it is another


class EarlyWarning:
    """An alarm for each signal. `others` are the site's other conditions, which may explain it."""

    def __init__(self, site: Site, others: Sequence[Condition] = ()) -> None:
        self._surroundings, self._steps = Surroundings(site), Steps()
        self._signals = signals = list(_signals(site, self._surroundings.sources))
        self.conditions = list(_conditions(site, signals, others))
        kinds = [signal.kind for signal in signals]
        self._detector = detector_for(kinds, TUNING)
        self._least = LeastBands(kinds, np.array([s.setting.limit for s in signals], float))
        self._units = np.array([signal.unit for signal in signals], np.intp)
        self._operating = site.tags.places(f"{unit.path}.operating" for unit in site.units)
        watched = site.tags.places(signal.tag.name for signal in signals)
        self._places = np.concatenate([watched, self._surroundings.places])
        # The verdicts of the last frame, and the moments from which they hold.
        self._verdicts, self._firsts = [self._detector.unknown()], [0]
        self.revision = 0  # of what is learnt

    def excess(self, frame: Frame, phase: Phase) -> Array:
        self._verdicts, self._firsts = self._verdicts[-1:], [0]
        if self._signals:
            for moment, looks in self._steps.cut(
                frame.times, lambda at: self._read(frame, phase, at)
            ):
                self._verdicts.append(self._step(looks))
                self._firsts.append(moment)
        scores = np.column_stack([verdicts.score for verdicts in self._verdicts])
        return np.repeat(scores - 1, np.diff([*self._firsts, len(frame.times)]), axis=1)

    def evidence(self, row: int, frame: Frame, moment: int) -> Values:
        verdicts = self._verdicts[bisect_right(self._firsts, moment) - 1]

        def readings(of: int) -> Values:
            tag = self._signals[of].tag
            values: Values = {"signal": tag.signal}
            for name, own in (("value", verdicts.actual), ("expected", verdicts.expected)):
                shown = amount(own[of], tag.measure)
                values[name] = {**shown, "value": float(f"{shown['value']:.3g}")}
            return values

        off = np.flatnonzero((self._units == self._units[row]) & (verdicts.score > 1)).tolist()
        values = readings(row)
        for number, other in enumerate((one for one in off if one != row), 2):
            values |= {f"{name}_{number}": own for name, own in readings(other).items()}
        return values | {"others": joined(other_signals(values))}

    def learn_afresh(self, unit: str) -> None:
        """Forgets all about the unit with this path. Its warnings clear at the next check."""
        rows = np.array([signal.tag.owner == unit for signal in self._signals], bool)
        self._detector.forget(rows)
        last = self._verdicts[-1]
        self._verdicts[-1] = Verdicts(
            np.where(rows, -np.inf, last.score), last.actual, last.expected
        )
        self.revision += 1

    def learnt(self) -> dict[str, bytes]:
        records = self._detector.learnt
        known = np.flatnonzero(records["lessons"]).tolist()
        return {self._signals[row].name: records[row].tobytes() for row in known}

    def recall(self, learnt: Mapping[str, bytes]) -> None:
        """A signal whose record is missing or does not fit is learnt afresh."""
        records = self._detector.learnt
        for row, signal in enumerate(self._signals):
            if len(data := learnt.get(signal.name, b"")) == records.itemsize:
                records[row] = np.frombuffer(data, records.dtype)[0]
        self._verdicts = [self._detector.unknown()]

    def take_over(self, old: "EarlyWarning") -> None:
        rows, old_rows = shared_rows(*([s.name for s in one._signals] for one in (self, old)))
        self._detector.learnt[rows] = old._detector.learnt[old_rows]
        self._surroundings.take_over(old._surroundings)
        self._verdicts = [self._detector.unknown()]
        self.revision = old.revision + (len(rows) < len(old._signals))

    def _read(self, frame: Frame, phase: Phase, moments: Indices) -> Array:
        """Whether each unit is steady, whether it runs, and then the tags at `_places`."""
        frame = Frame(
            frame.times[moments], frame.value[:, moments], frame.status[:, moments], np.empty(0)
        )
        is_steady = ~phase.idle[:, moments] & (phase.since_change[:, moments] >= RUN_UP)
        is_blind = frame.status[self._operating] >= NOT_EQUIPPED  # and no help to its neighbours
        operating = np.where(is_blind, 0.0, frame.fresh(self._operating))
        return np.vstack([is_steady, operating, frame.fresh(self._places)])

    def _step(self, looks: Array) -> Verdicts:
        count, units = len(self._operating), self._units
        operating, readings, around = np.split(medians(looks[count:]), [count, count + len(units)])
        is_steady = (looks[:count] == 1).all(axis=1) & (operating == 1)
        factors = self._surroundings.step(around, operating)
        heat, duty = (point_of(names, factors, count)[units] for names in (HEAT, DUTY))
        self.revision += 1
        return self._detector.step(
            np.where(is_steady[units], readings, np.nan),
            np.where(self._least.is_heat[:, None], heat, duty),
            self._least.given(~np.isnan(factors["air_temperature"][units])),
        )


def _signals(site: Site, sources: list[dict[str, str]]) -> Iterator[_Signal]:
    sensors: dict[tuple[str, str | None], list[Tag]] = defaultdict(list)
    for tag in site.tags:
        if tag.has_samples:
            sensors[tag.owner, known_kind(tag.signal, tag.measure, of_unit=True)].append(tag)
    for row, (unit, own) in enumerate(zip(site.units, sources, strict=True)):
        setting = site.pump_alarms.setting("early_warning", unit.path)
        levels = own["lower_level"], own["upper_level"]
        for name, kind in WATCHED.items() if setting.enabled else ():
            if kind.factors is DUTY and unit.drive_efficiency and not own["speed"]:
                continue
            basis = " ".join(levels) if kind.factors is DUTY else own["load"]
            for tag in sensors[unit.path, name]:
                # A gauge that was read by eye at a standstill still reads so after a start.
                if tag.name not in levels and (kind.rises_only or tag.name not in site.manual):
                    yield _Signal(tag, row, kind, setting, f"{tag.name} {basis} {VERSION}")


def _conditions(
    site: Site, signals: list[_Signal], others: Sequence[Condition]
) -> Iterator[Condition]:
    least: dict[str, int] = {}
    for other in others:
        least[other.key] = min(PRIORITIES.index(other.priority), least.get(other.key, 99))
    mains = {unit.path: main_of(unit) for unit in site.units}
    held: dict[str, list[Condition]] = defaultdict(list)  # by the unit, or for a burst the main
    for other in others:
        if least[other.key]:  # a low alarm may stand for a season, and must not hide a warning
            owner = other.tag.rpartition(".")[0]
            held[mains[owner] if other.kind == "burst" else owner].append(other)
    earlier: dict[tuple[int, bool], list[str]] = defaultdict(list)
    for signal in signals:
        tag, setting, is_machine = signal.tag, signal.setting, signal.kind.rises_only
        kinds = _EXPLAINING + _EXPLAINING_MACHINE * is_machine
        name, rank = tag.name, PRIORITIES.index(setting.priority)
        causes = [
            other.key
            for other in (*held[tag.owner], *held[mains[tag.owner]])
            if (other.kind in kinds or other.tag == name) and least[other.key] >= rank
        ]
        key, siblings = f"early_warning {tag.name}", earlier[signal.unit, is_machine]
        yield Condition(
            key=key,
            tag=tag.name,
            kind="early_warning",
            priority=setting.priority,
            stations=(tag.station,),
            message_key=f"early_warning.{signal.kind.family}",
            deadband=setting.deadband,
            delay=setting.delay,
            off_delay=DAY,  # or a signal at the edge of its band would call each afternoon
            explained_by=tuple(dict.fromkeys(causes + siblings)),
            grace=(TUNING.window + 2) * STEP,
        )
        siblings.append(key)
