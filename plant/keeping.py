"""How long a site's history is kept, and where copies of it go."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Retention:
    """In days with data. None keeps for good."""

    sample_days: int | None = None
    history_days: int | None = None


@dataclass(frozen=True)
class Backups:
    folder: Path
    every: float = 86_400.0
    keep: int = 7


@dataclass(frozen=True)
class Influx:
    url: str
    org: str
    bucket: str
    token: str = field(default="", repr=False)
    ca: Path | None = None
    every: float | None = None

    def pause(self, stations: int) -> float:
        """Each sending has a cost for each station, however few its samples."""
        return self.every or min(max(stations, 5.0), 300.0)
