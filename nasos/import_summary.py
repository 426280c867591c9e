"""What an import did, as JSON."""

from dataclasses import asdict
from datetime import tzinfo
from typing import Any

from collector.files.summary import Summary
from plant.times import iso


def summary_document(summary: Summary, zone: tzinfo, stored: bool) -> dict[str, Any]:
    document: dict[str, Any] = {"stored": stored, "values": summary.values} | asdict(summary)
    for own in document["tags"]:
        for key in ("first", "last"):
            own[key] = own[key] and iso(own[key], zone)
        own["step_s"] = own.pop("steps")["usual"]
    return document
