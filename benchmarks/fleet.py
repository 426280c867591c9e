"""A site file for a fleet: stations of three units, each unit a Modbus device of 20 signals."""

from typing import Any

import yaml

from nasos.demo import SITE_FILE

UNITS_PER_STATION = 3
SIGNALS = {
    "running": None,
    "flow": "l/s",
    "suction_pressure": "kPa",
    "discharge_pressure": "kPa",
    "power": "kW",
    "current": "A",
    "voltage": "V",
    "power_factor": None,
    "energy": "kWh",
    "speed": "rpm",
    "valve_position": "%",
    "oil_temperature": "degC",
    **{f"bearing_temperature_{place}": "degC" for place in ("upper", "lower", "motor")},
    **{f"winding_temperature_{phase}": "degC" for phase in "abc"},
    **{f"vibration_{axis}": "mm/s" for axis in "xy"},
}
REGISTERS = 2 * len(SIGNALS)


def fleet_site(units: int, first_port: int) -> str:
    demo = yaml.safe_load(SITE_FILE.read_text(encoding="utf-8"))
    model = demo["stations"]["ps1"] | {"feeds": None}
    paths = [f"s{n // UNITS_PER_STATION}.p{n % UNITS_PER_STATION + 1}" for n in range(units)]
    points = {
        signal: {"address": 2 * place, "type": "float32", "unit": unit}
        for place, (signal, unit) in enumerate(SIGNALS.items())
    }
    site: dict[str, Any] = {
        **{key: demo[key] for key in ("format", "timezone", "currency", "tariffs", "pump_models")},
        "name": "Fleet",
        "stations": {path.partition(".")[0]: model for path in paths},
        "point_lists": {"unit": points},
        "devices": {
            path.replace(".", "_"): {
                "modbus": {"host": "127.0.0.1", "port": first_port + number},
                "repeat": [{"list": "unit", "for": [path]}],
            }
            for number, path in enumerate(paths)
        },
        "alarms": [
            {"tag": "*.*.bearing_temperature_*", "above": "75 degC", "delay": "3 s"},
            {"tag": "*.*.winding_temperature_*", "above": "120 degC", "delay": "3 s"},
            {"tag": "*.*.vibration_*", "above": "4.5 mm/s", "delay": "5 s"},
        ],
    }
    return yaml.safe_dump(site, sort_keys=False)
