"""The shapes that many routes share. Times are ISO 8601, with the site's offset."""

import math
from dataclasses import dataclass
from datetime import tzinfo

from pydantic import BaseModel, ConfigDict, Field

from analytics.live import LiveState
from plant.quality import Quality, Status
from plant.samples import Series
from plant.times import iso
from plant.units import Measure


def leaving(value: float, measure: Measure) -> float | None:
    shown = measure.from_inner(value)
    return shown if math.isfinite(shown) else None


class Posted(BaseModel):
    model_config = ConfigDict(extra="forbid")


class TagValue(BaseModel):
    tag: str
    value: float | None = Field(description="Null when the quality is bad or unavailable.")
    unit: str
    quality: Quality
    time: str | None = Field(description="When it was measured; null if that is not known.")
    reason: str | None = Field(description="Why the quality is not good.")

    @staticmethod
    def of(live: LiveState, name: str) -> "TagValue":
        reading, measure = live.reading(name), live.site.tags[name].measure
        return TagValue(
            tag=name,
            value=leaving(reading.value, measure),
            unit=measure.name,
            quality=reading.status.quality,
            time=None if math.isnan(reading.time) else iso(reading.time, live.site.timezone),
            reason=reading.reason,
        )


@dataclass(slots=True)  # a model takes several times the memory, and there may be 500,000
class Sample:
    time: str
    value: float | None
    quality: Quality


class History(BaseModel):
    tag: str
    unit: str
    samples: list[Sample]

    @staticmethod
    def of(tag: str, series: Series, measure: Measure, zone: tzinfo) -> "History":
        rows = zip(series.time.tolist(), series.value.tolist(), series.status.tolist(), strict=True)
        samples = [
            Sample(iso(at, zone), leaving(value, measure), Status(status).quality)
            for at, value, status in rows
        ]
        return History(tag=tag, unit=measure.name, samples=samples)


class Health(BaseModel):
    status: str = Field(description="`ok`, or `degraded` while anything below fails.")
    devices: dict[str, str] = Field(description="Why each failing device cannot be read.")
    storage: str | None = Field(description="Why samples are not being stored.")
    disk: str | None = Field(description="Says so when the disk is nearly full.")
    upkeep: str | None = Field(description="Why history cannot be rolled up or compacted.")
    backup: str | None = Field(description="Why the last backup failed.")
    influxdb: str | None = Field(description="Why samples cannot be sent.")
    notifications: str | None = Field(description="Why notifications cannot be sent.")
    plc: str | None = Field(description="Why results do not reach the PLCs.")
    reports: str | None = Field(description="Why scheduled reports cannot be made or sent.")
    fleet: str | None = Field(description="Why a node and its centre cannot reach each other.")
    site_file: str | None = Field(description="Why the changed site file is not in force.")


class Problem(BaseModel):
    detail: str
