"""Runs the Modbus server and the MQTT publisher for as long as the site file asks for them."""

import asyncio
from collections.abc import Sequence

from analytics.alarms.troubles import Trouble
from api.backend import Backend
from api.following import follow
from api.outage import Outage
from api.plc.modbus import ModbusServer
from api.plc.mqtt import KeepPublishing, publish
from api.plc.registers import read_registers
from api.plc.results import Results
from plant.alarms import Change
from plant.outputs import Listener, MqttOutput


class Plc:
    def __init__(self, service: Backend, keep_publishing: KeepPublishing) -> None:
        self._service, self._results = service, Results(service)
        self._keep_publishing = keep_publishing
        self._of_modbus, self._of_mqtt = Outage("The Modbus server"), Outage("Results on MQTT")

    def tick(self, changes: Sequence[Change]) -> None:
        self._results.tick()

    def troubles(self) -> dict[Trouble, str | None]:
        causes = filter(None, (self._of_modbus.cause, self._of_mqtt.cause))
        return {Trouble.PLC: " ".join(causes) or None}

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(follow(self._listener, self._serve, self._of_modbus))
            tasks.create_task(follow(self._mqtt, self._publish, self._of_mqtt))

    def _listener(self) -> Listener | None:
        """A change of the blocks alone leaves the PLCs connected."""
        settings = self._service.site.outputs.modbus
        return settings.listener if settings else None

    def _mqtt(self) -> MqttOutput | None:
        return self._service.site.outputs.mqtt

    async def _serve(self, listener: Listener) -> None:
        await ModbusServer(listener, self._read, self._of_modbus).run()

    async def _publish(self, settings: MqttOutput) -> None:
        await publish(settings, self._results, self._keep_publishing, self._of_mqtt)

    def _read(self, first: int, count: int) -> bytes | None:
        settings = self._service.site.outputs.modbus
        return read_registers(self._results, settings, first, count) if settings else None
