"""The shapes in which alarms leave."""

from datetime import tzinfo

from pydantic import BaseModel, Field

from analytics.alarms.messages import advice
from api.access import Caller
from plant import alarms
from plant.times import iso


class Amount(BaseModel):
    value: float
    unit: str


class _Said(BaseModel):
    tag: str = Field(description="Or a device, a link, a station, or a key of /health.")
    kind: alarms.Kind
    priority: alarms.Priority
    state: alarms.State = Field(description="`closed` once it has left the list.")
    message: str = Field(description="The evidence, in the language that `lang` names.")
    parts: list[str | Amount] = Field(description="The message, with its amounts apart.")
    message_key: str
    values: dict[str, Amount | str] = Field(description="Those that fill the message.")
    stations: list[str]
    user: str | None
    comment: str | None


def _said(
    source: alarms.Alarm | alarms.JournalEntry, reader: Caller, *more: str
) -> dict[str, object]:
    said = reader.words_of(source)
    names = [name for name in (*_Said.model_fields, *more) if name not in said]
    said |= {name: getattr(source, name) for name in names}
    return said | {"stations": [key for key in source.stations if reader.sees([key])]}


class Alarm(_Said):
    id: int
    raised_at: str
    active: bool = Field(description="Its condition holds.")
    causes: list[str] = Field(description="The likeliest first.")
    action: str | None = Field(description="What to do first.")
    parent: int | None = Field(description="The alarm beneath which a suppressed one is grouped.")
    consequences: int = Field(description="How many are grouped beneath this one.")
    shelved_until: str | None

    @staticmethod
    def of(alarm: alarms.Alarm, reader: Caller, zone: tzinfo, consequences: int = 0) -> "Alarm":
        causes, action = advice(alarm)
        return Alarm.model_validate(
            _said(alarm, reader, "id", "active", "parent")
            | {
                "raised_at": iso(alarm.raised_at, zone),
                "causes": causes,
                "action": action,
                "consequences": consequences,
                "shelved_until": alarm.shelved_until and iso(alarm.shelved_until, zone),
            }
        )


class AlarmEvent(_Said):
    time: str
    alarm_id: int
    event: alarms.Event

    @staticmethod
    def of(entry: alarms.JournalEntry, reader: Caller, zone: tzinfo) -> "AlarmEvent":
        said = _said(entry, reader, "alarm_id", "event")
        return AlarmEvent.model_validate(said | {"time": iso(entry.time, zone)})
