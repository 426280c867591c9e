"""The `notifications` and `plc` sections."""

from plant.outputs import Outputs
from plant.site import Station
from plant.sitefile.fields import Field
from plant.sitefile.notifications import read_recipients
from plant.sitefile.plc import read_modbus_output, read_mqtt_output


def read_outputs(root: Field, stations: dict[str, Station]) -> Outputs:
    plc = root["plc"]
    plc.keys(optional="modbus mqtt")
    return Outputs(
        recipients=read_recipients(root["notifications"], stations),
        modbus=read_modbus_output(plc["modbus"], stations),
        mqtt=read_mqtt_output(plc["mqtt"], root["devices"]),
    )
