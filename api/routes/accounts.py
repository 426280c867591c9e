"""Accounts, tokens and the audit trail, for an admin."""

import time
from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from api.access import Admin, Caller, TheGate
from api.account_models import Account, AuditEntry, Token
from api.backend import Backend, Result, Service, from_the_record
from api.models import Posted
from api.passwords import LEAST_LENGTH, MAX_LENGTH
from api.routes.parameters import From, To
from historian.accounts import MAX_LABEL, Accounts, Changes
from historian.audit import USUAL_PERIOD, read_entries
from plant.accounts import Role, Stations
from plant.errors import NasosError
from plant.times import parse_period

USUAL_LIMIT = 1000
MAX_ENTRIES = 100_000

Name = Annotated[str, Field(max_length=200)]
Keys = Annotated[list[Name], Field(min_length=1, max_length=10_000)]
Password = Annotated[
    str,
    Field(
        max_length=4 * MAX_LENGTH,  # as it arrives, a letter may be several characters
        description=f"{LEAST_LENGTH} to {MAX_LENGTH} characters.",
        json_schema_extra={"format": "password"},
    ),
]

router = APIRouter(prefix="/api/v1", tags=["accounts"])


class NewAccount(Posted):
    name: Name
    role: Role
    stations: Keys | None = Field(None, description="Null for all.")
    password: Password | None = Field(description="Null for an account that uses only tokens.")


class AccountChange(Posted):
    """What is left out stays as it is."""

    role: Role | None = None
    stations: Keys | None = Field(None, description="Null for all.")
    disabled: bool | None = None


class NewPassword(Posted):
    password: Password


class NewToken(Posted):
    account: Name
    label: str = Field("", max_length=MAX_LABEL, description="What it is for.")


class MadeToken(Token):
    token: str = Field(description="It is shown only this once.")


async def edit(service: Backend, caller: Caller, work: Callable[[Accounts], Result]) -> Result:
    """In a thread, for it may wait until an import has been copied."""
    result = await run_in_threadpool(work, Accounts(service.archive.path, caller))
    caller.is_audited = True
    return result


@router.get("/accounts")
async def list_accounts(gate: TheGate, caller: Admin) -> list[Account]:
    """An admin of some stations gets the accounts that lie within them."""
    return [Account.of(account) for account in gate.roster.managed_by(caller).accounts.values()]


@router.post("/accounts")
async def add_account(service: Service, gate: TheGate, caller: Admin, body: NewAccount) -> Account:
    """From the first account on, every request needs a login."""
    stations = _stations(service, caller, body.stations)
    if caller.name is None and (body.role != "admin" or stations or body.password is None):
        raise NasosError("the first account must be an admin of all stations, with a password.")
    hashed = None if body.password is None else await gate.hashed(body.password)
    added = await edit(service, caller, lambda a: a.add(body.name, body.role, stations, hashed))
    return Account.of(added)


@router.patch("/accounts/{name}")
async def change_account(
    service: Service, caller: Admin, name: str, body: AccountChange
) -> Account:
    """It takes effect at once, on open pages too."""
    changes = Changes()
    if body.role:
        changes["role"] = body.role
    if "stations" in body.model_fields_set:
        changes["stations"] = _stations(service, caller, body.stations)
    if body.disabled is not None:
        changes["disabled"] = body.disabled
    if not changes:
        raise NasosError('say what to change: "role", "stations" or "disabled".')
    return Account.of(await edit(service, caller, lambda a: a.change(name, **changes)))


@router.put("/accounts/{name}/password")
async def set_password(
    service: Service, gate: TheGate, caller: Admin, name: str, body: NewPassword
) -> Account:
    """Ends the account's logins. Its tokens stay."""
    hashed = await gate.hashed(body.password)
    return Account.of(await edit(service, caller, lambda a: a.set_password(name, hashed)))


@router.delete("/accounts/{name}")
async def remove_account(service: Service, caller: Admin, name: str) -> Account:
    """Its tokens go with it."""
    return Account.of(await edit(service, caller, lambda a: a.remove(name)))


@router.get("/tokens")
async def list_tokens(service: Service, gate: TheGate, caller: Admin) -> list[Token]:
    """Without their secrets, which are not kept."""
    tokens = gate.roster.managed_by(caller).tokens.values()
    return [Token.of(token, service.site.timezone) for token in tokens]


@router.post("/tokens")
async def add_token(service: Service, caller: Admin, body: NewToken) -> MadeToken:
    """A token has the rights of its account. Send it as `Authorization: Bearer`."""
    token, secret = await edit(service, caller, lambda a: a.add_token(body.account, body.label))
    return MadeToken(token=secret, **Token.of(token, service.site.timezone).model_dump())


@router.delete("/tokens/{id}")
async def revoke_token(service: Service, caller: Admin, id: int) -> Token:
    """It takes effect at once."""
    token = await edit(service, caller, lambda a: a.revoke_token(id))
    return Token.of(token, service.site.timezone)


@router.get("/audit")
async def read_audit_trail(
    request: Request,
    service: Service,
    gate: TheGate,
    caller: Admin,
    first: From = None,
    last: To = None,
    user: Annotated[str | None, Query(max_length=200)] = None,
    limit: Annotated[int, Query(ge=1, le=MAX_ENTRIES)] = USUAL_LIMIT,
) -> list[AuditEntry]:
    """The last `limit` entries, oldest first, by default of the last seven days."""
    await gate.scribe.catch_up()
    zone = service.site.timezone
    start, end = parse_period(first, last, zone, time.time(), USUAL_PERIOD)

    def work() -> list[AuditEntry]:
        entries = read_entries(service.archive.path, caller, start, end, user, limit)
        return [AuditEntry.of(entry, zone) for entry in entries]

    return await from_the_record(request, work)


def _stations(service: Backend, caller: Caller, keys: list[str] | None) -> Stations:
    site = caller.view(service.site)
    return None if keys is None else frozenset(site.station(key).key for key in keys)
