"""The standing alarms and their life cycle."""

from collections.abc import Iterable

from plant.alarms import Alarm, Change, Event, Finding, State
from plant.site import PRIORITIES
from plant.tags import UnknownName


class AlarmBook:
    """An alarm stands until its condition has ended and someone has acknowledged it."""

    def __init__(self, standing: Iterable[Alarm] = (), last_id: int = 0) -> None:
        self._by_key = {alarm.key: alarm for alarm in standing}
        self._last_id = last_id
        self.revision = 0

    def standing(self) -> list[Alarm]:
        """The most urgent first."""
        states = ("unacknowledged", "acknowledged", "returned")
        return sorted(
            self._by_key.values(),
            key=lambda a: (states.index(a.state), -PRIORITIES.index(a.priority), -a.raised_at),
        )

    def report(self, finding: Finding, time: float) -> Change | None:
        """Raise an alarm, or change the priority of the one that stands."""
        old = self._by_key.get(finding.key)
        if old is None:
            self._last_id += 1
            return self._keep(
                finding.as_alarm(self._last_id, "unacknowledged", time), "raised", time
            )
        if old.state == "returned":
            return self._keep(finding.as_alarm(old.id, "unacknowledged", time), "raised", time)
        rise = PRIORITIES.index(finding.priority) - PRIORITIES.index(old.priority)
        if rise == 0:
            return None
        alarm = finding.as_alarm(old.id, "unacknowledged" if rise > 0 else old.state, old.raised_at)
        return self._keep(alarm, "escalated" if rise > 0 else "eased", time)

    def clear(self, key: str, time: float) -> Change | None:
        alarm = self._by_key.get(key)
        if alarm is None or alarm.state == "returned":
            return None
        state: State = "closed" if alarm.state == "acknowledged" else "returned"
        return self._keep(alarm.now(state), "cleared", time)

    def acknowledge(self, alarm_id: int, time: float) -> tuple[Alarm, Change | None]:
        """The alarm as it then is. Acknowledging twice changes nothing."""
        alarm = next((alarm for alarm in self._by_key.values() if alarm.id == alarm_id), None)
        if alarm is None:
            raise UnknownName(f"no standing alarm has the id {alarm_id}.")
        if alarm.state == "acknowledged":
            return alarm, None
        alarm = alarm.now("closed" if alarm.state == "returned" else "acknowledged")
        return alarm, self._keep(alarm, "acknowledged", time)

    def _keep(self, alarm: Alarm, event: Event, time: float) -> Change:
        self._by_key[alarm.key] = alarm
        if alarm.state == "closed":
            del self._by_key[alarm.key]
        self.revision += 1
        return Change(time, event, alarm)
