"""What an import did, on the terminal."""

from datetime import tzinfo

from collector.files.summary import MAX_EXAMPLES, Finding, Summary, duration
from nasos.terminal.tables import print_table
from plant.errors import quoted
from plant.times import iso

MAX_LISTED = 20


def print_summary(summary: Summary, zone: tzinfo, stored: bool) -> None:
    first, last = summary.period
    print_table(
        f"{summary.file}: {summary.values:,} values in {summary.rows:,} rows, "
        f"{iso(first, zone)} to {iso(last, zone)}",
        ("Tag", "Unit", "Values", "Missing", "Implausible", "Lowest", "Highest", "Step"),
        [
            (
                own.tag,
                own.unit,
                *(f"{count:,}" for count in (own.values, own.missing, own.implausible)),
                *("-" if value is None else f"{value:.7g}" for value in (own.lowest, own.highest)),
                duration(own.step),
            )
            for own in summary.tags
        ],
    )
    print(f"\nRead as: {'; '.join(f'{what} {how}' for what, how in summary.read_as.items())}.")
    for title, lines in (
        ("Missing cells", [_line(*item) for item in summary.missing_cells.items()]),
        ("Skipped rows", [_line(*item) for item in summary.skipped_rows.items()]),
        ("Not imported", [f"{quoted(n)}: {why}" for n, why in summary.skipped_columns.items()]),
        ("Check", summary.warnings),
    ):
        if lines:
            more = [f"... and {len(lines) - MAX_LISTED:,} more"] * (len(lines) > MAX_LISTED)
            print(f"{title}:", *lines[:MAX_LISTED], *more, sep="\n  ")
    print("Imported." if stored else "A dry run: nothing is stored.")


def _line(reason: str, found: Finding) -> str:
    examples = f", such as {', '.join(found.examples)}" if found.examples else ""
    lines = ", ".join([*found.lines, *["..."] * (len(found.lines) == MAX_EXAMPLES < found.count)])
    return f"{reason}: {found.count:,} (line{'s' * (len(found.lines) > 1)} {lines}){examples}"
