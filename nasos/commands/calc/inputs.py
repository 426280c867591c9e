"""What the topics of `nasos calc` take: quantities with units, and what the site file knows."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from pathlib import Path
from typing import Annotated, Any, TypeVar

import numpy as np
import typer

from analytics.water import USUAL_TEMPERATURE
from nasos.commands.options import load
from nasos.commands.typed import parsed
from plant.errors import NasosError, quoted, suggestion
from plant.site import Main, Site, Station, Unit
from plant.times import local_midnight
from plant.units import Dimension

T = TypeVar("T")


def quantity(dimension: Dimension, help: str) -> Any:
    """An option that is typed with its unit, and reaches the command in inner units.

    A default is given in inner units, and `help` states it. The option may be a repeated one.
    """

    def convert(parameter: typer.CallbackParam, given: Any) -> Any:
        if isinstance(given, list | tuple):
            return [convert(parameter, one) for one in given]
        return parsed(parameter.opts[0], given, dimension) if isinstance(given, str) else given

    return typer.Option(
        parser=lambda given: given,
        callback=convert,
        metavar=dimension.name,
        help=help,
        show_default=False,
    )


def number(help: str) -> Any:
    """An option with no unit. Unlike a float, it takes a decimal comma and refuses NaN."""
    return quantity(Dimension.NUMBER, help)


SiteOption = Annotated[
    Path | None, typer.Option("--site", help="A site file, to fill in what it knows.")
]
StationOption = Annotated[
    str | None, typer.Option("--station", help="Needed if the site has several.")
]
MainOption = Annotated[str | None, typer.Option("--main", help="Needed if there are several.")]
UnitOption = Annotated[str | None, typer.Option("--unit", help="Needed if there are several.")]
PlotOption = Annotated[
    Path | None, typer.Option("--plot", help="Draw into this PNG, SVG or PDF file.")
]
Temperature = Annotated[
    float | None, quantity(Dimension.TEMPERATURE, "Of the water. Default: the site's, or 20degC.")
]


Altitude = Annotated[float | None, quantity(Dimension.LENGTH, "Default: the station's, or 0m.")]
Lift = Annotated[float | None, quantity(Dimension.LENGTH, "Static. Default: the design lift.")]
Price = Annotated[float | None, number("Of a kWh. Default: the mean of the station's tariff.")]
YearlyTime = Annotated[float | None, quantity(Dimension.TIME, "Of work in a year, as in 4000h.")]


@dataclass(frozen=True)
class Place:
    """The station that `--site` and `--station` name. Without them, both are None."""

    site: Site | None = None
    station: Station | None = None

    @staticmethod
    def of(path: Path | None, station: str | None, main: str | None = None) -> "Place":
        """A `main` is checked even where options replace it: it may be a slip for `--mains`."""
        if path is None:
            for option, name in (("--station", station), ("--main", main)):
                if name is not None:
                    raise NasosError(f"{option} needs --site.")
            return Place()
        site = load(path)
        place = Place(site, site.station(station or _only("--station", list(site.stations))))
        if main is not None:
            place.main(main)
        return place

    def unit(self, key: str | None) -> Unit | None:
        """The one that `--unit` names, or the station's only one. None without a site."""
        if self.station is None:
            if key is not None:
                raise NasosError("--unit needs --site.")
            return None
        return self.station.unit(key or _only("--unit", list(self.station.units)))

    def main(self, name: str | None) -> Main:
        """The one that `--main` names, or the station's only one."""
        units = needed("--site", self.station).units.values()
        mains = {unit.main.name: unit.main for unit in units if unit.main}
        if not mains:
            raise NasosError("the station has no main, so give --length.")
        name = name or _only("--main", list(mains))
        if name not in mains:
            raise NasosError(f"no main {quoted(name)}.{suggestion(name, mains)}")
        return mains[name]

    def fixed(self, signal: str) -> float | None:
        """A signal of the station under the site file's `fixed`."""
        if self.site is None or self.station is None:
            return None
        return self.site.fixed.get(f"{self.station.key}.{signal}")

    def temperature(self, given: float | None = None) -> float:
        return needed("--temperature", given, self.fixed("water_temperature"), USUAL_TEMPERATURE)

    @property
    def sediment(self) -> float:
        return self.fixed("sediment") or 0.0

    def altitude(self, given: float | None = None) -> float:
        return needed("--altitude", given, self.station.altitude if self.station else 0.0)

    def lift(self, given: float | None = None) -> float:
        design = self.station.design_lift if self.station else None
        return needed("--lift", given, design, key="design_lift")

    def price(self, given: float | None, span: tuple[float, float] | None = None) -> float | None:
        """The tariff's mean over a span of time, or else over this year."""
        if given is not None or not (self.site and self.station and self.station.tariff):
            return given
        from analytics.tariffs import price_steps

        start, end = span or self.year()
        moments, prices = price_steps(self.station.tariff, self.site.timezone, start, end)
        return float(np.average(prices, weights=np.diff(moments, append=end)))

    @property
    def zone(self) -> tzinfo:
        return self.site.timezone if self.site else UTC

    def year(self) -> tuple[float, float]:
        now = datetime.now(self.zone).year
        start, end = (local_midnight(date(year, 1, 1), self.zone) for year in (now, now + 1))
        return start, end


def given(**options: Any) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value is not None}


def needed(option: str, *choices: T | None, key: str = "") -> T:
    """The first that is known of: the option's value, the site file's (`key`), a default."""
    for choice in choices:
        if choice is not None:
            return choice
    raise NasosError(f"give {option}{f', or a --site with {key}' if key else ''}.")


def _only(option: str, keys: list[str]) -> str:
    if len(keys) != 1:
        raise NasosError(f"give {option}: one of {', '.join(keys[:16]) or 'none'}.")
    return keys[0]
