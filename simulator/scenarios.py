"""The faults that the simulator can play, and where and when each strikes."""

from dataclasses import dataclass

import numpy as np

from plant.errors import NasosError, quoted, suggestion
from plant.samples import Array
from plant.site import Site

# What each scenario strikes.
SCENARIOS = {
    "normal": "station",
    "fouled-rack": "station",
    "low-forebay": "station",
    "wear": "unit",
    "throttled-valve": "unit",
    "hot-bearing": "unit",
    "trip": "unit",
    "dead-link": "device",
}
DELAY = 5.0  # of normal running before a fault begins
RAMP = 20.0  # in which a fault grows to its full size


@dataclass(frozen=True)
class Scenario:
    name: str = "normal"
    target: str = ""
    onset: float = 0.0

    def severity(self, name: str, owners: list[str], times: Array) -> Array:
        """From 0 to 1, with a row for each owner and a column for each time."""
        struck = np.array([name == self.name and owner == self.target for owner in owners], bool)
        return np.outer(struck, np.clip((times - self.onset) / RAMP, 0, 1))

    def silences(self, device: str, time: float) -> bool:
        return self.name == "dead-link" and device == self.target and time >= self.onset


def choose_scenario(site: Site, name: str, target: str | None, start: float) -> Scenario:
    """Without a target, the site's first station, unit or device."""
    name = name.lower().replace("_", "-").replace(" ", "-")
    if name not in SCENARIOS:
        raise NasosError(f"no scenario {quoted(name)}.{suggestion(name, SCENARIOS)}")
    kind = SCENARIOS[name]
    targets = {
        "station": list(site.stations),
        "unit": [unit.path for unit in site.units],
        "device": list(site.devices),
    }[kind]
    if not targets:
        raise NasosError(f"the scenario {name} needs a {kind}, and the site has none.")
    if target is not None and target not in targets:
        raise NasosError(f"no {kind} {quoted(target)}.{suggestion(target, targets)}")
    return Scenario(name, target or targets[0], start + DELAY)
