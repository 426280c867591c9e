"""The service's own state in full: a device's points, the store, and who is notified."""

import time
from contextlib import suppress
from functools import partial
from typing import Any

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import TypeAdapter, ValidationError

from api.access import Engineer, Viewer
from api.backend import Backend, Service, from_the_record
from api.models import TagValue
from api.notifications.mailbox import HOUR, Contents
from api.notifications.sending import send
from api.notifications.wording import trial
from api.routes.devices import own_devices
from historian.backups import backups_in
from historian.mailboxes import load_mailboxes
from historian.schema import StoreError
from plant.devices.common import Point
from plant.devices.modbus import BIT_TABLES, ModbusPoint
from plant.devices.mqtt import MqttPoint
from plant.devices.opcua import OpcUaPoint
from plant.errors import NasosError, quoted
from plant.health import LinkHealth
from plant.language import say, speaking
from plant.retelling import retold, worded
from plant.tags import UnknownName

_MAILBOX = TypeAdapter(Contents)

router = APIRouter()


@router.get("/devices/{device}")
async def read_points(service: Service, caller: Engineer, device: str) -> list[dict[str, Any]]:
    """Each point's place in the device, what the device last sent, and what Nasos made of it."""
    found = own_devices(service, caller).get(device)
    if found is None:
        raise UnknownName(say("no device {name}.", name=quoted(device)))
    live, raw = service.live.frozen(), service.faults.health.get(device, LinkHealth()).raw()

    def described(point: Point) -> dict[str, Any]:
        value = TagValue.of(live, point.tag).model_dump()
        return value | {"place": _place(point), "raw": raw.get(point.tag)}

    return await run_in_threadpool(lambda: [described(point) for point in found.points])


def _place(point: Point) -> str:
    """In the words of the site file."""
    parts: dict[str, object] = {}
    if isinstance(point, ModbusPoint):
        parts = {point.table: point.address}
        if point.table not in BIT_TABLES:
            order = point.order if point.order != "ABCD" or point.end > point.address + 1 else ""
            parts |= {point.type: order, "bit": point.bit}
    elif isinstance(point, MqttPoint):
        parts = {"topic": point.topic, "field": point.field}
    elif isinstance(point, OpcUaPoint):
        node = f"{point.node.namespace}:{point.node.identifier!s}"
        parts = {"node": node, "index": point.index, "bit": point.bit}
    return ", ".join(f"{key} {own}".strip() for key, own in parts.items() if own is not None)


@router.get("/about")
async def read_about(request: Request, service: Service, caller: Viewer) -> dict[str, Any]:
    """`in_use` has keys of /health: a part that is not set up cannot be said to work."""
    site, is_of_the_site = service.site, caller.stations is None
    in_use = {
        "backup": bool(site.backups),
        "influxdb": bool(site.influx),
        "notifications": bool(site.outputs.recipients),
        "reports": bool(site.reports.orders),
        "plc": bool(site.outputs.modbus or site.outputs.mqtt),
        "fleet": bool(site.fleet),
    }
    return {
        "version": request.app.version,
        "is_centre": site.role.is_centre,
        "is_limited": not is_of_the_site,
        "in_use": in_use if is_of_the_site else {},
        "warnings": site.warnings if is_of_the_site and caller.has_role("engineer") else (),
    }


@router.get("/system")
async def read_system(request: Request, service: Service, caller: Engineer) -> dict[str, Any]:
    """Beyond /health and /api/v1/storage. Neither a recipient's URL nor a token is in it."""
    caller.need_the_whole_site()
    site, outputs = service.site, service.site.outputs
    described = {
        "samples_stored": service.recorder.samples_stored + service.recorder.samples_forwarded,
        "scans_lost": service.recorder.scans_lost,
        "sample_days": site.retention.sample_days,
        "history_days": site.retention.history_days,
        "influxdb": site.influx and {"url": site.influx.url, "bucket": site.influx.bucket},
        "plc_modbus": outputs.modbus and str(outputs.modbus.listener.address),
        "plc_mqtt": outputs.mqtt and str(outputs.mqtt.broker.address),
    }

    def work() -> dict[str, Any]:
        first, last = service.archive.extent()
        return {
            "first_sample": first if last else None,
            "backups": _backups(service),
            "recipients": _recipients(service),
        }

    return described | await from_the_record(request, work)


def _backups(service: Backend) -> dict[str, Any] | None:
    if not (settings := service.site.backups):
        return None
    copies = []
    with suppress(StoreError, OSError):  # /health says why, and an old copy may just have gone
        for made, path in reversed(backups_in(settings.folder, time.time()).items()):
            copies.append({"time": made, "name": path.name, "bytes": path.stat().st_size})
    folder = str(settings.folder)
    return {"folder": folder, "every": settings.every, "keep": settings.keep, "copies": copies}


def _recipients(service: Backend) -> list[dict[str, Any]]:
    stored, now, found = load_mailboxes(service.archive.path), time.time(), []
    for name, recipient in service.site.outputs.recipients.items():
        mailbox = Contents()
        with suppress(ValidationError):  # the notifier reports a damaged one
            mailbox = _MAILBOX.validate_json(stored.get(name, "{}"))
        found.append(
            {
                "name": name,
                "priority": recipient.priority,
                "stations": sorted(recipient.stations),
                "after": recipient.after,
                "waiting": len(mailbox.queue),
                "sent_in_the_hour": sum(now - sent < HOUR for sent in mailbox.sent),
            }
        )
    return found


@router.post("/system/backup")
async def back_up(service: Service, caller: Engineer) -> None:
    """It answers at once. The copy then appears in /system, or its failure in /health."""
    caller.need_the_whole_site()
    service.keeper.back_up_now()
    caller.deed = worded("asked for a backup")


@router.post("/system/recipients/{name}/test")
async def send_a_test(service: Service, caller: Engineer, name: str) -> None:
    """As `nasos notify` does."""
    caller.need_the_whole_site()
    site = service.site
    if (recipient := site.outputs.recipients.get(name)) is None:
        raise UnknownName(f"no recipient {quoted(name)}.")
    caller.deed = worded("tested the notifications to {name}", name=name)
    try:
        with speaking(recipient.language):
            await run_in_threadpool(send, recipient, partial(trial, site, time.time()))
    except NasosError as error:
        raise NasosError(retold(str(error))) from None
