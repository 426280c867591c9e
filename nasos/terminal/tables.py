"""Tables on the terminal. Users' text is never read as markup."""

from collections.abc import Collection, Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table


def print_table(
    title: str,
    headings: Sequence[str],
    *sections: Iterable[Sequence[str]],
    texts: Collection[int] = (0,),
) -> None:
    """`texts` are the places of the columns that stand to the left."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for place, heading in enumerate(headings):
        table.add_column(heading, justify="left" if place in texts else "right", no_wrap=True)
    for section in sections:
        for row in section:
            table.add_row(*row)
        table.add_section()
    print(title, end="\n\n")
    # A narrow terminal may wrap the lines, but no digit is ever cut off.
    Console(markup=False, emoji=False, highlight=False, width=1000).print(table)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines with every column to the left and no rule, for lists that are mostly text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def to_the_minute(moment: str) -> str:
    """An ISO time without its seconds and its offset."""
    return moment[:16].replace("T", " ")
