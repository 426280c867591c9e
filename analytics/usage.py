"""How much each unit ran, how often it started, and under what strain."""

from dataclasses import dataclass

import numpy as np

from analytics.integrals import Rates, add, add_buckets, add_rolled, parts, with_known
from analytics.record import Record, Span
from analytics.replay import Stretch
from analytics.starts import Switching
from analytics.water import SEDIMENT
from plant.rollups import BUCKET, Buckets
from plant.samples import Array
from plant.site import Site, Station, Unit
from plant.times import DAY

LOW_WEAR_ZONE = 0.8, 1.1  # of the flow at best efficiency

_STRAINS = ("cavitating", "outside_zone", "silt")
_LOOKS_BACK = (3600, DAY, 30 * DAY, np.inf)


@dataclass(frozen=True)
class Usage:
    """Sums, with a row for each unit and a column for each interval. Times are in seconds.

    A sum covers only the time for which it is known, and says nothing where that time is 0.
    """

    running: Array
    starts: Array
    known: Array  # whether it ran
    cavitating: Array  # running with a margin below zero
    cavitation_known: Array  # this and the other such times are parts of the running time
    outside_zone: Array  # running outside LOW_WEAR_ZONE
    zone_known: Array
    silt: Array  # the sediment's integral over running time, in kg·s/m³
    silt_known: Array


class Switchings:
    """Of a station's units, from the parts of a period in time order."""

    def __init__(self, site: Site, station: Station, record: Record) -> None:
        self._site, self._station, self._record = site, station, record
        self.units = [Switching() for _ in station.units]

    def take_span(self, span: Span) -> list[Buckets]:
        """Returns the roll-ups of each unit's state."""
        found = []
        for unit, switching in zip(self._station.units.values(), self.units, strict=True):
            names = state_name(unit), switches_name(unit)
            states, switches = self._record.rollups(names, span.start, span.end, BUCKET).values()
            switching.take_buckets(states, switches, span.end)
            found.append(states)
        return found

    def take_stretch(self, stretch: Stretch) -> None:
        for switching, own in zip(self.units, _operating(stretch), strict=True):
            switching.take(stretch.start, own)

    def starts(self, edges: Array) -> Array:
        """How many each unit had between each two edges."""
        # Only a unit that is first seen running needs its earlier state.
        unsure = [row for row, own in enumerate(self.units) if own.states[:1].any()]
        before = _states_before(self._site, self._station, self._record, float(edges[0]), unsure)
        counts = np.zeros((len(self.units), len(edges) - 1))
        for row, switching in enumerate(self.units):
            counts[row] = np.diff(switching.starts(before[row]).searchsorted(edges))
        return counts


def usage(
    site: Site, station: Station, record: Record, edges: Array, *, strains: bool = True
) -> Usage:
    """For each interval between two `edges`, which are in order. Without `strains` it is quicker.

    An inner edge that is no multiple of five minutes divides a roll-up in proportion.
    """
    units, shape = len(station.units), (len(station.units), len(edges) - 1)
    state, strain = np.zeros((2, *shape)), np.zeros((2, len(_STRAINS) * units, shape[1]))
    starts = _gather(site, station, record, edges, state, strain if strains else None).starts(edges)
    amount, known = strain.reshape(2, len(_STRAINS), *shape)
    return Usage(
        state[0], starts, state[1], amount[0], known[0], amount[1], known[1], amount[2], known[2]
    )


def switchings_in(
    site: Site, station: Station, record: Record, start: float, end: float
) -> tuple[list[Switching], Array]:
    """Each unit's states in a period, and the last one that is known before it."""
    rows, edges = list(range(len(station.units))), np.array([start, end])
    found = _gather(site, station, record, edges, np.zeros((2, len(rows), 1)), None)
    return found.units, _states_before(site, station, record, start, rows)


def state_name(unit: Unit) -> str:
    return f"{unit.path}.operating"


def switches_name(unit: Unit) -> str:
    return f"{unit.path} switches"


def _gather(
    site: Site, station: Station, record: Record, edges: Array, state: Array, strain: Array | None
) -> Switchings:
    """Adds to the integrals of the state and of the strains."""
    switchings = Switchings(site, station, record)
    for part in parts(site, station, record, edges):
        if isinstance(part, Span):
            for row, states in enumerate(switchings.take_span(part)):
                add_buckets(state[:, row], edges, states[states["seconds"] > 0], part)
            if strain is not None:
                add_rolled(strain, edges, record, _strain_names(station), part)
            continue
        switchings.take_stretch(part)
        seconds = part.end - part.start
        add(state, edges, part.start, with_known(_operating(part)) * seconds)
        if strain is not None:
            add(strain, edges, part.start, _strains_in(part) * seconds)
    return switchings


def _states_before(
    site: Site, station: Station, record: Record, moment: float, rows: list[int]
) -> Array:
    """The last known state of the units in these rows, so that adjoining periods add up."""
    states, end = np.full(len(station.units), np.nan), moment
    for reach in _LOOKS_BACK:
        if np.isnan(states[rows]).any():
            edges = np.array([max(moment - reach, 0), end])
            found = _gather(site, station, record, edges, np.zeros((2, len(states), 1)), None)
            last = [own.states[-1] if len(own.states) else np.nan for own in found.units]
            states, end = np.where(np.isnan(states), last, states), edges[0]
    return states


def _operating(stretch: Stretch) -> Array:
    return np.where(stretch.has_data, stretch.derived.unit("operating").value, np.nan)


def _strain_names(station: Station) -> list[str]:
    return [f"{unit.path} {strain}" for strain in _STRAINS for unit in station.units.values()]


def _strains_in(stretch: Stretch) -> Array:
    least, most = stretch.derived.margin_bounds()
    cavitating = np.select([most < 0, least >= 0], [1.0, 0.0], np.nan)
    ratio, (low, high) = stretch.derived.unit("bep_ratio").value, LOW_WEAR_ZONE
    outside = np.where(np.isnan(ratio), np.nan, (ratio < low) | (ratio > high))
    silt = stretch.readings.at_units(stretch.readings.station("sediment")).value
    silt = np.where(SEDIMENT.is_plausible(silt), silt.clip(0), np.nan)
    rates = np.where(_operating(stretch) == 1, [cavitating, outside, silt], np.nan)
    return with_known(rates.reshape(-1, len(stretch.start)))


STRAIN_RATES = Rates(_strain_names, _strains_in)
