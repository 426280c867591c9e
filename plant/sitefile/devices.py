"""The `devices` section."""

import re

from plant.devices import Address, Broker, Device, ModbusDevice, MqttDevice, Tls
from plant.errors import NasosError, quoted
from plant.network import tls_context
from plant.sitefile.fields import Field, given
from plant.sitefile.points import modbus_point, mqtt_point, placements
from plant.sitefile.tags import TagList
from plant.units import Dimension


def read_devices(field: Field, point_lists: Field, tags: TagList) -> dict[str, Device]:
    lists = point_lists.entries()
    devices: dict[str, Device] = {}
    for name, entry in field.named_entries().items():
        entry.keys(optional="modbus mqtt every stale_after points repeat")
        if bool(entry["modbus"]) == bool(entry["mqtt"]):
            entry.error('give one of "modbus" and "mqtt".')
            continue
        if not entry["points"].entries() and not entry["repeat"].items():
            entry.error('the device has nothing to read: give "points" or "repeat".')
        read = _modbus_device if entry["modbus"] else _mqtt_device
        devices[name] = read(name, entry, lists, tags)
    return devices


def _modbus_device(name: str, field: Field, lists: dict[str, Field], tags: TagList) -> Device:
    link = field["modbus"]
    link.keys(required="host", optional="port device_id timeout max_registers max_gap")
    every = _every(field) or 1.0
    timeout = link["timeout"].quantity(Dimension.TIME, "10 ms", "2 min") or 1.0
    return ModbusDevice(
        name=name,
        address=_address(link, 502),
        points=tuple(modbus_point(place, tags) for place in placements(field, lists, tags)),
        device_id=given(link["device_id"].integer(0, 255), 1),
        every=every,
        stale_after=_stale_after(field, every) or max(5.0, 3 * every, every + 2 * timeout),
        timeout=timeout,
        max_registers=link["max_registers"].integer(4, 125) or 125,
        max_gap=given(link["max_gap"].integer(0, 124), 10),
    )


def _mqtt_device(name: str, field: Field, lists: dict[str, Field], tags: TagList) -> Device:
    link = field["mqtt"]
    link.keys(required="host", optional="port username password client_id tls")
    if link["password"] and not link["username"]:
        link.error('"password" needs "username".')
    tls = _tls(link["tls"])
    every = _every(field)
    return MqttDevice(
        name=name,
        broker=Broker(
            address=_address(link, 8883 if tls else 1883),
            username=link["username"].text(),
            password=link["password"].text(),
            client_id=link["client_id"].text(),
            tls=tls,
        ),
        points=tuple(mqtt_point(place, tags) for place in placements(field, lists, tags)),
        every=every,
        stale_after=_stale_after(field, every or 0) or (max(5.0, 3 * every) if every else 60.0),
    )


def _every(field: Field) -> float | None:
    return field["every"].quantity(Dimension.TIME, "50 ms", "1 d")


def _stale_after(field: Field, every: float) -> float | None:
    stale_after = field["stale_after"].quantity(Dimension.TIME, "100 ms", "7 d")
    if stale_after and stale_after <= every:
        field["stale_after"].error(f"it must be longer than the period, {every:g} s.")
    return stale_after


def _address(link: Field, usual_port: int) -> Address:
    return Address(link["host"].parsed(_host) or "", link["port"].integer(1, 65535) or usual_port)


def _host(text: str) -> str:
    if not re.fullmatch(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?|[\da-fA-F.]*(:[\w.%]*){2,}", text, re.A):
        raise NasosError(f'{quoted(text)} is no host name or address. The port goes in "port".')
    return text


def _tls(field: Field) -> Tls | None:
    if not field.is_mapping:
        return Tls() if field.flag() else None
    field.keys(optional="ca certificate key")
    if field["key"] and not field["certificate"]:
        field.error('"key" needs "certificate".')
    tls = Tls(field["ca"].file(), field["certificate"].file(), field["key"].file())
    try:
        tls_context(tls)
    except OSError:
        field.error("these are not PEM certificates with a matching key that has no password.")
    return tls
