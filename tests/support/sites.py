"""Site files for tests. The base is one 14NDs unit, whose results the handbooks let us check."""

import copy
import tempfile
from pathlib import Path

import yaml

from plant.sitefile import load_site

ROOT = Path(__file__).parents[2]

MODELS = {
    "14NDs": {
        "speed": "1450 rpm",
        "impeller": "540 mm",
        "curve": {
            "flow [l/s]": [0, 80, 160, 240, 320, 400, 480, 560],
            "head [m]": [97, 95, 94, 92, 91, 89, 83, 75],
            "efficiency [%]": [0, 39, 55, 71, 83, 89, 89, 80],
            "npsh_required [m]": [None, None, None, 3.5, 4.0, 4.8, 5.9, 7.6],
        },
    },
    "32D-19": {
        "speed": "730 rpm",
        "impeller": "740 mm",
        "curve": {
            "flow [l/s]": [0, 500, 1000, 1305, 1500, 1807],
            "head [m]": [44, 40, 36, 33, 30.5, 26],
            "efficiency [%]": [0, 43, 69, 78, 81, 60],
        },
    },
    "D500-65": {
        "speed": "1450 rpm",
        "impeller": "465 mm",
        "eyes": 2,
        "curve": {
            "flow [m3/s]": [0, 0.05, 0.10, 0.12, 0.14, 0.16, 0.18, 0.20],
            "head [m]": [70, 75, 71, 68, 63, 57, 50, 40],
            "efficiency [%]": [0, 55, 73, 74, 73, 70, 66, 60],
            "allowable_vacuum [m]": [None, None, 6.8, 6.2, 5.5, 4.3, None, None],
        },
    },
    "20D-6": {
        "speed": "970 rpm",
        "curve": {
            "flow [m3/s]": [0, 0.2, 0.3, 0.4, 0.5, 0.55, 0.65, 0.68],
            "head [m]": [103, 110, 109, 108, 103, 100, 93, 89],
            "efficiency [%]": [0, 51, 62, 70, 76, 78, 72, 70],
        },
    },
    "axial": {
        "kind": "axial",
        "speed": "730 rpm",
        "curves": {
            "-4 deg": {
                "flow [m3/s]": [0.4, 0.7, 1.0],
                "head [m]": [10, 7, 3],
                "efficiency [%]": [60, 80, 60],
            },
            "4 deg": {
                "flow [m3/s]": [0.6, 1.1, 1.6],
                "head [m]": [12, 8, 4],
                "efficiency [%]": [64, 84, 64],
            },
        },
    },
}

UNIT = {
    "model": "14NDs",
    "main": "north",
    "resistance": "6.8 s2/m5",
    "axis_level": "102.5 m",
    "suction": {"diameter": "500 mm"},
    "discharge": {"diameter": "400 mm", "gauge_height": "0.6 m"},
    "motor": {"rated_power": "630 kW", "efficiency": "95 %"},
}


def site_document(units=None, station=None, **sections):
    """`units` holds each unit's changes to the usual one, and `station` the station's."""
    document = {
        "format": 1,
        "name": "Test site",
        "timezone": "Asia/Tashkent",
        "currency": "UZS",
        "tariffs": {"flat": {"price": 900}},
        "pump_models": MODELS,
        "stations": {
            "ps1": {
                "altitude": "320 m",
                "design_lift": "70 m",
                "tariff": "flat",
                "mains": {"north": {"resistance": "35 s2/m5"}},
                "units": {key: UNIT | own for key, own in (units or {"p1": {}}).items()},
                **(station or {}),
            }
        },
    }
    return copy.deepcopy(document | sections)


def write_site(folder, document):
    path = Path(folder, "site.yaml")
    path.write_text(yaml.safe_dump(document, sort_keys=False, allow_unicode=True), encoding="utf-8")
    return path


def make_site(*args, **changes):
    with tempfile.TemporaryDirectory() as folder:
        return load_site(write_site(folder, site_document(*args, **changes)))
