"""A centre's own alarms: about nodes that it does not hear, and stations that have none."""

from collections.abc import Sequence

import numpy as np

from analytics.alarms.conditions import Condition, amount, first_few
from analytics.alarms.frame import Frame
from analytics.alarms.phase import Phase
from analytics.live import LiveState
from plant.alarms import Kind, Priority, Values
from plant.fleet import Ailments, Fleet, NodeEntry
from plant.samples import Array
from plant.units import measure

_OF_EACH_NODE: dict[str, tuple[Kind, Priority]] = {
    "cut_off": ("communication", "high"),
    "unrecorded": ("storage", "high"),
    "unstored": ("storage", "high"),
    "clock": ("configuration", "medium"),
}


class CutOff:
    def __init__(
        self, live: LiveState, fleet: Fleet, nodes: Sequence[NodeEntry], ailments: Ailments
    ) -> None:
        """The last sources of `live` are the nodes."""
        self._live, self._fleet, self._nodes, self._ailments = live, fleet, nodes, ailments
        self._places = {node.number: place for place, node in enumerate(nodes)}
        watched = {key for node in nodes for key in node.stations}
        self._unwatched = tuple(key for key in live.site.stations if key not in watched)
        self.conditions = [
            *(_of_node(node, what, fleet) for what in _OF_EACH_NODE for node in nodes),
            Condition(
                key="fleet unwatched",
                tag="fleet",
                kind="configuration",
                priority="medium",
                stations=self._unwatched,
                message_key="fleet.unwatched",
                delay=fleet.cut_off_after,
                explained_by=("service fleet",),
            ),
        ]

    def excess(self, frame: Frame, phase: Phase) -> Array:
        ages, is_awaited = (own[len(own) - len(self._nodes) :] for own in self._live.ages())
        excess = np.tile(np.where(is_awaited, np.nan, -1.0), (len(_OF_EACH_NODE), 1))
        excess[0, ages > self._fleet.cut_off_after] = 1
        own = self._ailments
        for row, numbers in enumerate(([*own.unrecorded], [*own.unstored], [*own.clock]), 1):
            excess[row, [self._places[n] for n in numbers if n in self._places]] = 1
        return np.append(excess, 1 if self._unwatched else -1)[:, None]

    def evidence(self, row: int, frame: Frame, moment: int) -> Values:
        key = self.conditions[row].message_key
        if key == "fleet.unwatched":
            return {"stations": first_few(self._unwatched, 5)}
        node = self._nodes[row % len(self._nodes)]
        if key == "fleet.cut_off":
            return {"node": node.name, "time": amount(self._fleet.cut_off_after, measure("s"))}
        if key == "fleet.clock":
            ahead = self._ailments.clock.get(node.number, 0.0)
            return {"node": node.name, "time": {"value": round(abs(ahead) / 3600, 1), "unit": "h"}}
        causes = self._ailments.unstored if key == "fleet.unstored" else self._ailments.unrecorded
        return {"node": node.name, "cause": causes.get(node.number, "")}


def _of_node(node: NodeEntry, what: str, fleet: Fleet) -> Condition:
    kind, priority = _OF_EACH_NODE[what]
    return Condition(
        key=node.cut_off_key if what == "cut_off" else f"fleet {what} {node.number}",
        tag=node.name,
        kind=kind,
        priority=priority,
        stations=node.stations,
        message_key=f"fleet.{what}",
        off_delay=fleet.cut_off_after if what == "clock" else 0,
        explained_by=("service fleet",),
        grace=fleet.cut_off_after if what == "cut_off" else 0,
    )
