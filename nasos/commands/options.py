"""What several commands take."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from plant.accounts import Actor
from plant.fleet import Role
from plant.site import Site
from plant.sitefile import load_site

if TYPE_CHECKING:
    from historian.archive import Archive

SiteFile = Annotated[Path, typer.Argument(metavar="SITE", help="The site file.")]
Data = Annotated[Path, typer.Option(help="The data folder.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port of the dashboard and API.")]
Format = Annotated[Literal["table", "json"], typer.Option(help="For people, or for programs.")]
SinceAWeek = Annotated[str | None, typer.Option("--from", help="Default: seven days ago.")]
Last = Annotated[str | None, typer.Option("--to", help="A date includes that day.")]


def load(path: Path, recorded: Mapping[str, str] | None = None, role: Role | None = None) -> Site:
    site = load_site(path, recorded, role)
    for warning in site.warnings:
        print(warning, file=sys.stderr)
    return site


def load_with_record(path: Path, data: Path) -> tuple[Site, "Archive"]:
    from api.recorded_site import as_recorded
    from historian.archive import Archive

    site, archive = load(path), Archive(data)
    return as_recorded(site, archive), archive


def at_the_keyboard() -> Actor:
    user = next(filter(None, map(os.environ.get, ("SUDO_USER", "USER", "USERNAME"))), "")
    return Actor(address=f"command line ({user})" if user.isidentifier() else "command line")
