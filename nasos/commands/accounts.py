"""Commands for accounts, API tokens and the audit trail. They work beside a running service."""

import getpass
import json
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from nasos.commands.options import Data, Format, SinceAWeek, at_the_keyboard
from plant.accounts import Actor, Role, Stations, new_name
from plant.errors import NasosError, suggestion
from plant.sitefile.fields import check_name
from plant.times import parse_period

if TYPE_CHECKING:
    from historian.accounts import Accounts, Changes

app = typer.Typer()
account = typer.Typer(no_args_is_help=True, help="Who may log in, and what they may do.")
token = typer.Typer(no_args_is_help=True, help="API tokens, for programs.")
app.add_typer(account, name="account")
app.add_typer(token, name="token")

Name = Annotated[str, typer.Argument(help="The account's name.")]
Keys = Annotated[
    list[str] | None, typer.Option("--station", help="Only this station. It may be repeated.")
]
Force = Annotated[bool, typer.Option("--force", help="Even if it is the last admin.")]


@account.command("add")
def add_account(
    name: Name,
    data: Data,
    role: Annotated[Role, typer.Option(help="What it may do.")],
    keys: Keys = None,
    no_password: Annotated[bool, typer.Option("--no-password", help="Only tokens.")] = False,
) -> None:
    """Add an account. Its password is asked for, or read from standard input."""
    from historian.accounts import describe
    from historian.importing import make_ready

    name, stations = new_name(name), _stations(keys, data)
    password_hash = None if no_password else _new_password()
    make_ready(data)
    with _editing(data) as accounts:
        print(f"Added {describe(accounts.add(name, role, stations, password_hash))}.")


@account.command("list")
def list_accounts(data: Data, format: Format = "table") -> None:
    """List the accounts."""
    from api.account_models import Account
    from historian.roster import roster_in

    rows = [Account.of(one).model_dump() for one in roster_in(data).accounts.values()]
    if format == "table":
        rows = [row | {"stations": ", ".join(row["stations"] or ["all"])} for row in rows]
    _show(rows, format, f"{data} holds no accounts.")


@account.command("change")
def change_account(
    name: Name,
    data: Data,
    role: Annotated[Role | None, typer.Option(help="Its new role.")] = None,
    keys: Keys = None,
    all_stations: Annotated[bool, typer.Option("--all-stations", help="Lift its limit.")] = False,
    force: Force = False,
) -> None:
    """Change an account's role or stations."""
    if keys and all_stations:
        raise NasosError("give --station or --all-stations, not both.")
    changes: Changes = {"role": role} if role else {}
    if keys or all_stations:
        changes["stations"] = _stations(keys, data)
    if not changes:
        raise NasosError("say what to change: --role, --station or --all-stations.")
    _change(name, data, changes, force)


@account.command()
def disable(name: Name, data: Data, force: Force = False) -> None:
    """Shut an account out, with its logins and tokens."""
    _change(name, data, {"disabled": True}, force)


@account.command()
def enable(name: Name, data: Data) -> None:
    """Let a disabled account in again."""
    _change(name, data, {"disabled": False}, force=False)


@account.command()
def password(name: Name, data: Data) -> None:
    """Set a password, which ends the account's logins."""
    from historian.roster import roster_in

    name = roster_in(data).account(name).name
    with _editing(data) as accounts:
        accounts.set_password(name, _new_password())
    print(f"Set the password of {name}.")


@account.command()
def remove(name: Name, data: Data, force: Force = False) -> None:
    """Remove an account and its tokens."""
    from historian.roster import roster_in

    with _editing(data, force) as accounts:
        print(f"Removed {accounts.remove(name).name}.")
    if not roster_in(data).accounts:
        print("No account is left: on loopback no login is needed, and elsewhere nobody gets in.")


@token.command("add")
def add_token(
    name: Name, data: Data, label: Annotated[str, typer.Option(help="What it is for.")] = ""
) -> None:
    """Print a new token, which has the rights of an account."""
    with _editing(data) as accounts:
        made, secret = accounts.add_token(name, label)
    print(f"Token {made.id} of {made.account}. It is shown only this once.", file=sys.stderr)
    print(secret)


@token.command("list")
def list_tokens(data: Data, format: Format = "table") -> None:
    """List the tokens, without their secrets."""
    from api.account_models import Token
    from historian.roster import roster_in

    rows = [Token.of(one, _zone()).model_dump() for one in roster_in(data).tokens.values()]
    _show(rows, format, f"{data} holds no tokens.")


@token.command()
def revoke(id: Annotated[int, typer.Argument(help="As in the list.")], data: Data) -> None:
    """Revoke a token."""
    with _editing(data) as accounts:
        print(f"Revoked token {id} of {accounts.revoke_token(id).account}.")


@app.command()
def audit(
    data: Data,
    first: SinceAWeek = None,
    last: Annotated[str | None, typer.Option("--to", help="Default: now.")] = None,
    user: Annotated[str | None, typer.Option(help="Only this account's entries.")] = None,
    limit: Annotated[int | None, typer.Option(min=1, max=10**9, help="Only the last ones.")] = None,
    format: Format = "table",
) -> None:
    """Show who did what, oldest first. Times are in this machine's zone."""
    from api.account_models import AuditEntry
    from historian.audit import USUAL_PERIOD, read_entries
    from historian.roster import keeps_accounts
    from historian.schema import FILE_NAME

    start, end = parse_period(first, last, _zone(), time.time(), USUAL_PERIOD)
    entries = []
    if keeps_accounts(data):
        entries = read_entries(data / FILE_NAME, Actor(), start, end, user, limit)
    rows = [AuditEntry.of(entry, _zone()).model_dump() for entry in entries]
    if format == "table":
        rows = [{key: row[key] for key in row if key != "failed"} for row in rows]
    _show(rows, format, f"{data} holds no such entries.")


@contextmanager
def _editing(data: Path, force: bool = False) -> Iterator["Accounts"]:
    from historian.accounts import Accounts, LastAdmin
    from historian.archive import Archive

    try:
        yield Accounts(Archive(data).path, at_the_keyboard(), may_lose_last_admin=force)
    except LastAdmin as error:
        raise NasosError(f"{error} Or give --force.") from None


def _change(name: str, data: Path, changes: "Changes", force: bool) -> None:
    from historian.accounts import describe

    with _editing(data, force) as accounts:
        print(f"Changed {describe(accounts.change(name, **changes))}.")


def _stations(keys: Sequence[str] | None, data: Path) -> Stations:
    """Only a warning meets an unknown one, for the site file may be about to gain it."""
    from historian.archive import Archive
    from historian.schema import FILE_NAME, is_up_to_date

    if not keys:
        return None
    stations = frozenset(part.strip() for key in keys for part in key.split(","))
    tags = Archive(data).tags() if is_up_to_date(data / FILE_NAME) else {}
    known = sorted({tag.partition(".")[0] for tag in tags})
    for key in sorted(stations):
        check_name(key)
        if known and key not in known:
            print(f'{data} has no record of "{key}".{suggestion(key, known)}', file=sys.stderr)
    return stations


def _new_password() -> str:
    """Its hash. It is never an argument, which other users and the shell's history would see."""
    from api.passwords import LEAST_LENGTH, hash_password

    try:
        if not sys.stdin.isatty():
            return hash_password(
                sys.stdin.buffer.readline(10_000).decode("utf-8-sig").rstrip("\r\n")
            )
        typed = getpass.getpass(f"Password ({LEAST_LENGTH} characters or more): ")
        password_hash = hash_password(typed)
        if getpass.getpass("Once more: ") != typed:
            raise NasosError("the two passwords differ.")
    except UnicodeDecodeError:
        raise NasosError("the password is not UTF-8 text.") from None
    return password_hash


def _zone() -> tzinfo:
    return datetime.now().astimezone().tzinfo or UTC


def _show(rows: list[dict[str, Any]], format: str, if_none: str) -> None:
    from nasos.terminal.tables import aligned

    if format == "json":
        print(json.dumps(rows, indent=2))
    elif not rows:
        print(if_none)
    else:
        lines = [[key.replace("_", " ").capitalize() for key in rows[0]]]
        lines += [[_cell(value) for value in row.values()] for row in rows]
        print(*aligned(lines), sep="\n")


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value in (None, "") else str(value)
