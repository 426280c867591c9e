"""Logging in and out, and a user's own account."""

import time
from typing import Annotated, Any

from fastapi import APIRouter, Request, Response
from pydantic import Field

from api.access import Caller, TheGate, Viewer, no_login
from api.account_models import Rights, listed
from api.backend import Service
from api.gate import Gate, address_of, cookie_name, cookie_of
from api.logins import AGE_LIMIT
from api.models import Posted
from api.routes.accounts import Password, edit
from plant.accounts import LOGGED_IN, Account, Forbidden
from plant.errors import NasosError
from plant.language import say
from plant.retelling import worded

router = APIRouter(prefix="/api/v1", tags=["login"])


class Credentials(Posted):
    name: Annotated[str, Field(max_length=200)]
    password: Password


class PasswordChange(Posted):
    current: Password
    new: Password


@router.post("/login")
async def log_in(request: Request, response: Response, gate: TheGate, body: Credentials) -> Rights:
    """Sets the login's cookie. Too many wrong tries get 429, with `Retry-After`."""
    if not gate.roster.accounts:
        raise no_login(say('there are no accounts. "nasos account add" makes one.'))
    address = address_of(request)
    account = await gate.check_password(body.name, body.password, address)
    if account is None:
        raise no_login(say("wrong name or password."))
    caller = Caller(account.name, account.stations, address, account.role)
    gate.scribe.note(caller.did(LOGGED_IN, time.time()))
    if earlier := request.state.caller:
        earlier.is_audited = True
    await _begin_login(request, response, gate, account)
    return _rights(caller)


@router.post("/logout")
async def log_out(request: Request, response: Response, gate: TheGate, caller: Viewer) -> Rights:
    """Ends the login whose cookie is sent."""
    gate.logins.end(cookie_of(request))
    response.delete_cookie(**_cookie(request))
    caller.deed = worded("logged out")
    return _rights(caller)


@router.get("/me")
async def read_own_rights(caller: Viewer) -> Rights:
    """Whose login or token this is."""
    return _rights(caller)


@router.post("/me/password")
async def change_own_password(
    request: Request,
    response: Response,
    service: Service,
    gate: TheGate,
    caller: Viewer,
    body: PasswordChange,
) -> Rights:
    """Ends the account's logins, and gives this one a new cookie."""
    if (name := caller.name) is None:
        raise NasosError("there are no accounts, so there is no password to change.")
    if not await gate.check_password(name, body.current, caller.address):
        caller.is_audited = True
        raise Forbidden(say("the current password is wrong."))
    hashed = await gate.hashed(body.new)
    account = await edit(service, caller, lambda accounts: accounts.set_password(name, hashed))
    await _begin_login(request, response, gate, account)
    return _rights(caller)


async def _begin_login(request: Request, response: Response, gate: Gate, account: Account) -> None:
    gate.logins.end(cookie_of(request))
    secret = gate.logins.begin(account.stamp, time.time())
    response.set_cookie(value=secret, max_age=AGE_LIMIT, **_cookie(request))
    await gate.scribe.catch_up()


def _cookie(request: Request) -> dict[str, Any]:
    is_secure = request.scope["scheme"] == "https"
    return {
        "key": cookie_name(request),
        "httponly": True,
        "samesite": "strict",
        "secure": is_secure,
    }


def _rights(caller: Caller) -> Rights:
    return Rights(name=caller.name, role=caller.role, stations=listed(caller.stations))
