"""Quantities and lists as they are typed in an option. An error names the option."""

import re

from plant.errors import NasosError, quoted
from plant.units import Dimension, parse_quantity


def parsed(option: str, text: str, dimension: Dimension) -> float:
    try:
        usual = "m/s" if dimension is Dimension.VELOCITY else None  # of water, not of vibration
        return parse_quantity(text, dimension, usual=usual)
    except NasosError as error:
        raise NasosError(f"{option}: {error}") from None


def pairs(option: str, texts: list[str] | None, what: str, example: str) -> dict[str, str]:
    """Of an option that is repeated or holds a list: a=1m,b=2m. A decimal comma is kept."""
    found = {}
    for item in (part for text in texts or [] for part in _split(text)):
        key, equals, value = item.partition("=")
        if not equals or key.strip() in found:
            raise NasosError(
                f"{option}: give each {what} once, as {what}=value, not {quoted(item)}. "
                f"Write it as in {example}."
            )
        found[key.strip()] = value
    return found


def _split(text: str) -> list[str]:
    return re.split(r",(?=[^,=]+=)", text) if text.count("=") > 1 else [text]
