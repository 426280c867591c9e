"""Who is asking, and what they may see and do."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPBearer

from analytics.alarms.messages import message, told
from analytics.alarms.text import joined
from api.gate import Gate, address_of
from plant.accounts import ROLES, Actor, Forbidden, Role
from plant.alarms import Finding, JournalEntry
from plant.language import say, spoken
from plant.site import Site
from plant.tags import Tags, UnknownName


@dataclass
class Caller(Actor):
    role: Role = "admin"
    deed: str | None = None  # what this request did, in words, for the audit trail
    is_audited: bool = False  # the route has seen to the audit trail itself

    def has_role(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def sees(self, stations: Collection[str]) -> bool:
        """Something that bears on these stations. One that bears on none is the whole site's."""
        return self.stations is None or not self.stations.isdisjoint(stations)

    def words_of(self, alarm: Finding | JournalEntry) -> dict[str, object]:
        """A shared device's alarm, without the other stations' tags or a cause that quotes them."""
        if alarm.kind == "communication" and not self.covers(alarm.stations):
            values = alarm.values | {"cause": ""}
            if isinstance(tags := values.get("tags"), str):
                own = [tag for tag in tags.split(", ") if self.sees([tag.partition(".")[0]])]
                values["tags"] = ", ".join(own) or say("some points")
            alarm = replace(alarm, values=values, message=message(alarm.message_key, values))
        parts = told(alarm)
        words = alarm.message if spoken() == "en" else joined(parts)
        return {"message": words, "parts": parts, "values": alarm.values}

    def view(self, site: Site) -> Site:
        """The site to look names up in: no answer or error from it tells of another station."""
        if self.stations is None:
            return site
        stations = {key: one for key, one in site.stations.items() if key in self.stations}
        return replace(site, stations=stations, tags=_tags_of(site.tags, self.stations))

    def view_with_stations(self, site: Site) -> Site:
        if not (own := self.view(site)).stations:
            raise UnknownName("the site has none of your account's stations.")
        return own

    def need_the_whole_site(self) -> None:
        if self.stations is not None:
            raise Forbidden("this is the whole site's, and your account is limited by station.")


@lru_cache(maxsize=32)
def _tags_of(tags: Tags, stations: frozenset[str]) -> Tags:
    return Tags(tag for tag in tags if tag.station in stations)


async def _gate(request: Request) -> Gate:
    gate: Gate = request.app.state.gate
    return gate


TheGate = Annotated[Gate, Depends(_gate)]


async def identify(request: Request) -> Caller | None:
    """By the accounts as they are at this moment."""
    gate = await _gate(request)
    await gate.refresh()
    if gate.is_open:
        return Caller(address=address_of(request))
    if (account := gate.account_of(request)) is None:
        return None
    return Caller(account.name, account.stations, address_of(request), account.role)


def no_login(detail: str = "log in, or send a valid API token.") -> HTTPException:
    return HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})


async def _caller(request: Request) -> Caller | None:
    """As the guard has found."""
    caller: Caller | None = request.state.caller
    return caller


Anyone = Annotated[Caller | None, Depends(_caller)]

_BEARER = HTTPBearer(auto_error=False, description="An API token. The login's cookie serves too.")


@dataclass(frozen=True)
class Needs:
    role: Role

    async def __call__(
        self, request: Request, caller: Anyone, _: Annotated[object, Depends(_BEARER)]
    ) -> Caller:
        # A body can be slow to arrive, and the account may have been shut out meanwhile.
        if caller is None or (request.method != "GET" and await identify(request) != caller):
            raise no_login()
        if not caller.has_role(self.role):
            raise Forbidden(f"this needs the role {self.role}, and yours is {caller.role}.")
        return caller


Viewer = Annotated[Caller, Depends(Needs("viewer"))]
Dispatcher = Annotated[Caller, Depends(Needs("dispatcher"))]
Engineer = Annotated[Caller, Depends(Needs("engineer"))]
Admin = Annotated[Caller, Depends(Needs("admin"))]
