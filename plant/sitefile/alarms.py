"""The `alarms` and `pump_alarms` sections."""

from collections.abc import Iterator
from functools import partial
from typing import Literal

from plant.errors import quoted
from plant.site import PRIORITIES, CavitationRule, LimitRule
from plant.sitefile.fields import Field, given
from plant.tags import Tag, Tags
from plant.units import Dimension, parse_quantity

_SIDES: tuple[Literal["above", "below"], ...] = ("above", "below")


def read_limits(field: Field, tags: Tags) -> tuple[LimitRule, ...]:
    """One rule for each tag and side. Of two with the same limit, the later one holds."""
    rules = (rule for item in field.items() for rule in _rules(item, tags))
    return tuple({(rule.tag, rule.side, rule.limit): rule for rule in rules}.values())


def _rules(item: Field, tags: Tags) -> Iterator[LimitRule]:
    item.keys(required="tag", optional="above below deadband delay priority message")
    if not item["above"] and not item["below"]:
        item.error('give "above" or "below".')
    pattern = item["tag"].text()
    matched = tags.matching(pattern) if pattern else []
    if pattern is not None and not matched:
        # A pattern may wait for sensors still to be fitted; a plain name is a mistake.
        report = item["tag"].warn if "*" in pattern else item["tag"].error
        report(f"no tag fits {quoted(pattern)}, so nothing is watched.{tags.suggest(pattern)}")
    delay = _delay(item["delay"]) or 0.0
    priority = item["priority"].lookup({name: name for name in PRIORITIES}, "priority")
    for tag in matched:
        deadband = item["deadband"].parsed(partial(_value, tag, difference=True)) or 0.0
        if deadband < 0:
            item["deadband"].error("a deadband cannot be negative.")
        limits = {side: item[side].parsed(partial(_value, tag)) for side in _SIDES}
        above, below = limits.values()
        if above is not None and below is not None and above <= below:
            item.error('"above" must be more than "below", or every value would be an alarm.')
        for side, limit in limits.items():
            if limit is not None:
                message = item["message"].text()
                yield LimitRule(
                    tag.name, side, limit, deadband, delay, priority or "medium", message
                )


def _value(tag: Tag, text: str, *, difference: bool = False) -> float:
    if tag.measure.dimension is Dimension.NUMBER:
        text = text.removesuffix(tag.measure.name)
    return parse_quantity(text, tag.measure.dimension, difference=difference)


def _delay(field: Field) -> float | None:
    return field.quantity(Dimension.TIME, "0 s", "7 d")


def read_cavitation(pump_alarms: Field) -> CavitationRule:
    pump_alarms.keys(optional="cavitation")
    field = pump_alarms["cavitation"]
    field.keys(optional="deadband delay")
    deadband = field["deadband"].quantity(Dimension.LENGTH, "0 m", "5 m")
    return CavitationRule(
        given(deadband, CavitationRule.deadband),
        given(_delay(field["delay"]), CavitationRule.delay),
    )
