"""Where a site's alarms and results are sent."""

import math
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from ipaddress import IPv4Network, IPv6Network

from plant.alarms import KINDS, PRIORITIES, Finding, Priority
from plant.devices.common import Address
from plant.devices.mqtt import Broker
from plant.language import Language

BLOCK_STEP = 200  # registers from the start of one block to the next
LAST_BLOCK = 2**16 // BLOCK_STEP - 1

Send = Callable[[Sequence[tuple[str, bytes]]], Awaitable[None]]  # topics and their messages


@dataclass(frozen=True, kw_only=True)
class Recipient:
    name: str
    url: str = field(repr=False)
    stations: frozenset[str] = frozenset()  # none means all
    priority: Priority = "medium"  # the least
    kinds: frozenset[str] = frozenset(KINDS)
    after: float = 0.0  # for which an alarm must have stayed unacknowledged
    gather: float = 10.0
    over_after: float = 300.0
    most_per_hour: int = 20
    language: Language = "en"
    length: int | None = None  # of a message; None leaves it to the service

    def wants(self, alarm: Finding) -> bool:
        """An alarm about the service itself concerns every station."""
        is_foreign = self.stations and alarm.stations and self.stations.isdisjoint(alarm.stations)
        is_urgent = PRIORITIES.index(alarm.priority) >= PRIORITIES.index(self.priority)
        return is_urgent and alarm.kind in self.kinds and not is_foreign


@dataclass(frozen=True)
class Listener:
    address: Address
    allow: tuple[IPv4Network | IPv6Network, ...] = ()  # none means any client
    max_connections: int = 16


@dataclass(frozen=True)
class ModbusOutput:
    listener: Listener
    blocks: dict[int, str]  # each number's `station` or `station.unit`
    order: str = "ABCD"
    no_value: float = math.nan


@dataclass(frozen=True)
class MqttOutput:
    broker: Broker
    topic: str = "nasos"
    every: float = 5.0


@dataclass(frozen=True)
class Outputs:
    recipients: dict[str, Recipient] = field(default_factory=dict)
    modbus: ModbusOutput | None = None
    mqtt: MqttOutput | None = None
