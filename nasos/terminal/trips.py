"""Trips on the terminal."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from api.trip_models import CalculatedExtremes, RecordedExtremes, Trip, TripWithSamples
from nasos.terminal.tables import print_table
from plant.language import numeral


def print_trips(trips: Sequence[Trip]) -> None:
    if not trips:
        print("No trips are recorded.")
        return
    rows = [
        (
            str(trip.id),
            trip.time[:19].replace("T", " "),
            f"{trip.station}.{trip.unit}",
            trip.cause,
            numeral(trip.recorded.before_kpa if trip.recorded else None),
            _span(trip.recorded),
            _span(trip.calculated),
            numeral(trip.rating_kpa),
            trip.over_rating or "-",
            {True: "yes", False: "no", None: "-"}[trip.too_slow],
        )
        for trip in trips
    ]
    pressures = [f"{name}\nkPa" for name in ("Before", "Recorded", "Calculated", "Rating")]
    headings = ["Id", "Time", "Unit", "Cause", *pressures, "Over\nrating", "Too\nslow"]
    print_table("Trips", headings, rows)
    by_note = defaultdict(list)
    # Each trip has its gravest note first.
    placed = ((place, note, trip.id) for trip in trips for place, note in enumerate(trip.notes))
    for _, note, id in sorted(placed, key=lambda entry: entry[0]):
        by_note[note].append(id)
    print()
    for note, ids in by_note.items():
        whose = "" if len(ids) == len(trips) else f"{', '.join(map(str, sorted(ids)))}: "
        print(textwrap.fill(whose + note, 100, subsequent_indent="  "))


def print_trip(trip: TripWithSamples) -> None:
    """With the samples of its gauge. The JSON has those of every tag."""
    print_trips([trip])
    moment = datetime.fromisoformat(trip.time)
    for series in trip.series:
        if trip.recorded and series.tag == trip.recorded.gauge:
            rows = [
                (
                    f"{(datetime.fromisoformat(sample.time) - moment).total_seconds():+z.2f}",
                    numeral(sample.value, 1),
                    sample.quality,
                )
                for sample in series.samples
            ]
            print_table(f"\n{series.tag}", ["After the trip, s", series.unit, "Quality"], rows)


def _span(extremes: RecordedExtremes | CalculatedExtremes | None) -> str:
    if extremes is None:
        return "-"
    lowest = "up" if extremes.lowest_kpa is None else numeral(extremes.lowest_kpa)
    return f"{lowest} to {numeral(extremes.highest_kpa)}"
