"""Devices: where samples come from, and how each raw value becomes a quantity."""

import struct
from dataclasses import dataclass, field
from pathlib import Path

TABLES = ("coil", "discrete", "input", "holding")
BIT_TABLES = ("coil", "discrete")
ORDERS = ("ABCD", "CDAB", "BADC", "DCBA")
STRUCT_CODES = {
    "int16": "h",
    "uint16": "H",
    "int32": "i",
    "uint32": "I",
    "int64": "q",
    "uint64": "Q",
    "float32": "f",
    "float64": "d",
}


@dataclass(frozen=True, kw_only=True, slots=True)
class Point:
    """The inner value is `raw * gain + bias`: scale, offset and unit folded together."""

    tag: str
    gain: float = 1.0
    bias: float = 0.0
    invalid: tuple[float, ...] = ()


@dataclass(frozen=True, kw_only=True, slots=True)
class ModbusPoint(Point):
    address: int
    table: str = "holding"
    type: str = "uint16"
    order: str = "ABCD"
    bit: int | None = None

    @property
    def end(self) -> int:
        """The first address after the value."""
        return self.address + struct.calcsize(f">{STRUCT_CODES[self.type]}") // 2


@dataclass(frozen=True, kw_only=True, slots=True)
class MqttPoint(Point):
    topic: str
    field: str | None = None
    time_field: str | None = None


@dataclass(frozen=True, slots=True)
class Address:
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


@dataclass(frozen=True, slots=True)
class Tls:
    ca: Path | None = None  # None trusts the system's authorities
    certificate: Path | None = None
    key: Path | None = None


@dataclass(frozen=True, slots=True)
class Broker:
    address: Address
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    client_id: str | None = None
    tls: Tls | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class ModbusDevice:
    name: str
    address: Address
    points: tuple[ModbusPoint, ...]
    device_id: int = 1
    every: float = 1.0
    stale_after: float = 5.0
    timeout: float = 1.0
    max_registers: int = 125
    max_gap: int = 10


@dataclass(frozen=True, kw_only=True, slots=True)
class MqttDevice:
    name: str
    broker: Broker
    points: tuple[MqttPoint, ...]
    every: float | None = None
    stale_after: float = 60.0


Device = ModbusDevice | MqttDevice
