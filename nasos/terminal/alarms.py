"""A replay of alarms on the terminal."""

from nasos.alarm_replay import AlarmReplay
from nasos.terminal.tables import print_table, to_the_minute


def print_replay(replay: AlarmReplay) -> None:
    print(f"From {to_the_minute(replay.start)} to {to_the_minute(replay.end)}")
    print(f"Would have fired: {replay.would_fire:,}. Did fire: {replay.did_fire:,}.")
    if replay.days_without_samples:
        print(f"Days left out, since their samples are gone: {replay.days_without_samples}.")
    if not replay.alarms:
        print("\nAlarms: none.")
        return
    rows = [
        (
            alarm.tag,
            alarm.kind,
            str(alarm.would_fire),
            str(alarm.would_be_grouped),
            f"{alarm.hours_active:,.1f}",
            to_the_minute(alarm.first) if alarm.first else "-",
            str(alarm.did_fire),
        )
        for alarm in replay.alarms
    ]
    headings = "Tag", "Kind", "Would fire", "Grouped", "Hours active", "First", "Did fire"
    print_table("\nAlarms", headings, rows, texts=(0, 1))
