"""Schemathesis against the demo, as an admin. No request may give a 500.

The dashboard's private routes are included. A request that ends at the first check proves little,
so the routes that never succeeded are listed at the end.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from unittest.mock import Mock
from urllib.parse import urlsplit

import httpx
from fastapi import FastAPI
from fastapi.routing import APIRoute, iter_route_contexts

from api.app import create_app
from benchmarks.running import nasos
from benchmarks.servers import free_port
from plant.language import LANGUAGES

Json = dict[str, Any]

ENDLESS = "/ui/stream"
# These come last: they could set the alarm aside, push the log out, or shut the admin out.
UPSETTING = "^/api/v1/(.*-service$|imports$|accounts|tokens|me/|log(in|out))"
AWAITED = "alarms", "trips", "reports/kept"
PASSWORD = "a long passphrase"
DAYS_AGO = [str(datetime.now(UTC).date() - timedelta(days)) for days in range(8)]
TODAY, YESTERDAY, *_, LAST_WEEK = DAYS_AGO

# The first of each is the example.
NAMES: dict[str, list[Any]] = {
    "id": [1, 2, 3, 4, 5],
    "name": ["spare", "other"],
    "account": ["spare"],
    "task": ["oil"],
    "duration": ["1 s", "7 d"],
    "station": ["ps1", "ps2", "ps3"],
    "unit": ["p1", "ps1.p1"],
    "without": ["p1", "p1,p2,p3", "ps2.p1"],
    "tag": ["ps1.p1.power", "ps1.p1.head", "ps1.lower_level"],
    "shown_in": ["l/s", "kgf/cm2", "%"],
    "device": ["ps1_plc"],
    "scenario": ["trip", "blackout", "dead-link"],
    "table": ["rows", "units"],
    "seconds": [3600],
    "from": [LAST_WEEK, f"{TODAY}T00:00", "1970-01-01", "2200-12-31"],
    "to": [TODAY, "1970-01-02", "2200-12-31"],
    "date": [YESTERDAY, "1970-01-01", "2200-12-31"],
    "volume": ["20000 m3", "0 m3", "1e9 m3"],
    "flow": ["0.5 m3/s", "0 m3/s", "1e-300 m3/s"],
    "lift": ["70 m", "0 m", "3000 m"],
    "current": [PASSWORD],
}
_POINTS = [{"time": f"0{hour}:00", "flow": "440 l/s"} for hour in (1, 3, 5)]
BODIES: dict[str, Json] = {
    "POST /api/v1/alarms/{id}/shelve": {"reason": "known", "duration": "1 min"},
    "POST /api/v1/readings": {"tag": "ps1.sediment", "value": 1},
    "POST /api/v1/field-tests": {"unit": "ps1.p3", "date": YESTERDAY, "points": _POINTS},
    "POST /api/v1/maintenance/defects": {"unit": "ps1.p1", "note": "a gland leaks"},
    "POST /api/v1/maintenance/tasks": {"unit": "ps1.p1", "task": "oil"},
    "POST /api/v1/maintenance/notes": {"unit": "ps1", "note": "all is quiet"},
    "POST /api/v1/maintenance/repairs": {"unit": "ps1.p2", "from": LAST_WEEK, "to": LAST_WEEK},
    "PATCH /api/v1/maintenance/{id}": {"note": "it leaks a lot"},
    "PUT /ui/demo/fault": {"scenario": "trip"},
    "POST /api/v1/login": {"name": "admin", "password": PASSWORD},
    "POST /api/v1/me/password": {"current": PASSWORD, "new": PASSWORD},
    "POST /api/v1/accounts": {
        "name": "other",
        "role": "viewer",
        "stations": ["ps1"],
        "password": None,
    },
    "PATCH /api/v1/accounts/{name}": {"role": "engineer"},
    "PUT /api/v1/accounts/{name}/password": {"password": PASSWORD},
    "POST /api/v1/tokens": {"account": "admin"},
}


def whole_schema(ids: dict[str, list[Any]]) -> Json:
    """`ids` are by a part of the paths that take them."""
    shown = FastAPI()
    for route in iter_route_contexts(create_app(Mock(), Mock()).routes):
        own = route.original_route
        if isinstance(own, APIRoute) and route.path and route.path != ENDLESS:
            options: Json = {"methods": own.methods, "openapi_extra": own.openapi_extra}
            shown.add_api_route(route.path, own.endpoint, response_model=None, **options)
    schema = shown.openapi()
    for name, operation in _operations(schema):
        names = NAMES | {"id": next((ids[part] for part in ids if part in name), NAMES["id"])}
        if re.search("DELETE|/tokens/", name):  # the first are needed yet
            names |= {"id": NAMES["id"][:1:-1], "name": ["other"]}
        parameters = operation.setdefault("parameters", [])
        for one in parameters:
            if one["name"] in names and (one["required"] or one["name"] in ("station", "tag")):
                example = names[one["name"]][0]
                one["example"] = [example] if one["schema"].get("type") == "array" else example
            one["schema"] = _with_names(one["schema"], names.get(one["name"]))
        parameters.append({"name": "lang", "in": "query", "schema": {"enum": LANGUAGES}})
        if name in BODIES:
            operation["requestBody"]["content"]["application/json"]["example"] = BODIES[name]
    for model in schema["components"]["schemas"].values():
        fields = model.get("properties", {})
        fields |= {name: _with_names(own, NAMES.get(name)) for name, own in fields.items()}
    return schema


def _operations(schema: Json) -> Iterator[tuple[str, Json]]:
    for path, methods in schema["paths"].items():
        yield from ((f"{method.upper()} {path}", own) for method, own in methods.items())


def _with_names(schema: Json, names: list[Any] | None) -> Json:
    if names and schema.get("type") == "array":
        return schema | {"items": _with_names(schema["items"], names)}
    return {"anyOf": [{"enum": names}, schema]} if names else schema


def furnish(http: httpx.Client, stations: list[str] | None) -> dict[str, list[Any]]:
    """Logs in, and makes something for each id to name. Returns those that are not 1 to 5."""

    def post(path: str, **options: Any) -> Json:
        answer = http.post(f"/api/v1/{path}", **options)
        if answer.is_error:
            sys.exit(f"{path}: {answer.text}")
        return dict(answer.json())

    while not all(http.get(f"/api/v1/{path}?station=ps1").json() for path in AWAITED):
        time.sleep(1)
    for id in NAMES["id"]:
        post("maintenance/defects", json=BODIES["POST /api/v1/maintenance/defects"])
        day = DAYS_AGO[1 + id]
        post("field-tests", json=BODIES["POST /api/v1/field-tests"] | {"date": day})
    account = {"role": "admin", "password": PASSWORD}
    post("accounts", json=account | {"name": "chief"})
    post("login", json={"name": "chief", "password": PASSWORD})
    for name in ("admin", "spare"):
        post("accounts", json=account | {"name": name, "stations": stations})
    token, *_ = [post("tokens", json={"account": "admin"})["token"] for _ in NAMES["id"]]
    http.headers["Authorization"] = f"Bearer {token}"
    log = f"time,ps1.sediment [kg/m3]\n{YESTERDAY}T10:00,1\n{YESTERDAY}T11:00,2\n"
    ids = {"/imports/": [post("imports", params={"name": "log.csv"}, content=log)["id"]]}
    for path in ("alarms", "reports/kept"):
        ids[f"/{path}/"] = [one["id"] for one in http.get(f"/api/v1/{path}").json()]
    return ids


def answers(schema: Json, recordings: list[Path]) -> dict[str, Counter[int]]:
    """The statuses of each operation."""
    found = {name: Counter[int]() for name, _ in _operations(schema)}
    shapes = {name: re.compile(re.sub(r"\{\w+\}", "[^/]+", name)) for name in found}
    for recording in recordings:
        for entry in json.loads(recording.read_bytes())["log"]["entries"]:
            asked = f"{entry['request']['method']} {urlsplit(entry['request']['url']).path}"
            if name := next((n for n, shape in shapes.items() if shape.fullmatch(asked)), None):
                found[name][entry["response"]["status"]] += 1
    return found


def report(found: dict[str, Counter[int]]) -> None:
    total = sum(found.values(), Counter[int]())
    print(f"{len(found)} operations, {total.total():,} requests: {dict(sorted(total.items()))}")
    for name, statuses in found.items():
        if not statuses[200]:
            print(f"Never succeeded: {name} {dict(sorted(statuses.items()))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", default="50", help="for each route")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--limited", action="store_true", help="as an admin of ps1 alone")
    options, port = parser.parse_args(), free_port()
    url = f"http://127.0.0.1:{port}"
    with (
        tempfile.TemporaryDirectory() as name,
        nasos("demo", "--scenario", "trip", "--data", name, "--port", port, port=port),
        httpx.Client(base_url=url, timeout=120, trust_env=False) as http,
    ):
        schema = whole_schema(furnish(http, ["ps1"] if options.limited else None))
        Path(name, "schema.json").write_text(json.dumps(schema), encoding="utf-8")
        run = [
            *(sys.executable, "-m", "schemathesis.cli", "run", "schema.json", "--url", url),
            *("--checks", "not_a_server_error", "--phases", "examples,coverage,fuzzing"),
            *("--max-examples", options.examples, "--seed", options.seed),
            *("--header", f"Authorization: {http.headers['Authorization']}"),
            *("--request-timeout", "60", "--continue-on-failure"),
        ]
        failed, recordings = 0, []
        for choice in ("exclude", "include"):
            http.get("/api/v1/me").raise_for_status()
            recordings.append(Path(name, f"{choice}.har"))
            own = f"--{choice}-path-regex", UPSETTING, "--report-har-path", str(recordings[-1])
            failed += subprocess.call([*run, *own], cwd=name)
        report(answers(schema, recordings))
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
