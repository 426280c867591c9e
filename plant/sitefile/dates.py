"""Dates, days of every year and times of day, as a site file writes them."""

import re
from datetime import date

from plant.errors import NasosError, quoted
from plant.tariffs import MINUTES_A_DAY

LEAP_YEAR = 2024  # it has every day that a year can have


def parse_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise NasosError(f"{quoted(text)} is not an ISO date, such as 2026-03-15.") from None
    if not 1970 <= day.year <= 2200:
        raise NasosError(f"{quoted(text)} is outside the years 1970 to 2200.")
    return day


def parse_day(text: str) -> date | tuple[int, int]:
    """A date, or a month and a day of every year."""
    return parse_date(text) if len(text.strip()) > len("12-31") else parse_yearly_day(text)


def parse_yearly_day(text: str) -> tuple[int, int]:
    try:
        day = date.fromisoformat(f"{LEAP_YEAR}-{text.strip()}")
    except ValueError:
        raise NasosError(f"{quoted(text)} is not a month and a day, such as 04-15.") from None
    return day.month, day.day


def parse_minute(text: str) -> int:
    match = re.fullmatch(r"(\d\d?)[:.]([0-5]\d)(?::00)?", text.strip())
    if not match or (minute := int(match[1]) * 60 + int(match[2])) > MINUTES_A_DAY:
        raise NasosError(f'{quoted(text)} is not a time of day, such as "17:00".')
    return minute
