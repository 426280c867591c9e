"""What every request passes: a login unless its path is open, limits, and the audit trail.

A page from elsewhere can make a browser send requests, by a form or by pointing its own name at
127.0.0.1. The Origin header gives the first away. The second gets no cookie, so it matters only
while there are no accounts, and then the Host header gives it away.
"""

import re
import time

from fastapi import HTTPException, Request
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.access import Caller, identify, no_login
from api.gate import Gate
from historian.accounts import TOKEN_PREFIX
from plant.network import is_loopback
from plant.retelling import worded

MAX_BODY = 1_000_000

_OPEN_PATHS = ("/", "/health", "/api/v1/login", "/ui/words")
_UPLOAD_PATH = "/api/v1/imports"  # it counts the bytes itself, once it has checked the role
_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
_TOKEN = re.compile(rf"{TOKEN_PREFIX}[\w-]{{20,}}")
_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
_DOCS_POLICY = "default-src 'self' 'unsafe-inline' data:; frame-ancestors 'none'"  # Swagger UI


class Guard:
    def __init__(self, app: ASGIApp, gate: Gate) -> None:
        self._app, self._gate = app, gate

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, path = Request(scope), scope["path"]
        is_file = path.startswith("/static/")
        caller = request.state.caller = None if is_file else await identify(request)
        refusal = _foreign(request.headers, needs_no_login=bool(caller and not caller.name))
        if not (refusal or caller or is_file or path in _OPEN_PATHS):
            refusal = no_login()

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers["Content-Security-Policy"] = _DOCS_POLICY if path == "/docs" else _POLICY
                headers["X-Content-Type-Options"] = "nosniff"
                headers["Cache-Control"] = "no-cache" if is_file else "no-store"
                if caller and request.method not in ("GET", "HEAD", "OPTIONS"):
                    await self._audit(caller, f"{request.method} {path[:200]}", message["status"])
            await send(message)

        size = 0

        async def receive_within_limit() -> Message:
            nonlocal size
            message = await receive()
            size += len(message.get("body", b""))
            if size > MAX_BODY and path != _UPLOAD_PATH:
                raise HTTPException(413, f"the request is larger than {MAX_BODY // 10**6} MB.")
            return message

        app = self._app
        if refusal:
            app = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
        await app(scope, receive_within_limit, send_with_headers)

    async def _audit(self, caller: Caller, asked: str, status: int) -> None:
        """A deed counts whatever the status: an alarm action holds even if the disk has failed."""
        scribe = self._gate.scribe
        if caller.is_audited:
            return
        if caller.deed or status < 300:
            scribe.note(caller.did(caller.deed or asked, time.time()))
            await scribe.catch_up()
        elif status == 403:
            asked = _TOKEN.sub("(a token)", asked)  # given by mistake for its id
            refused = worded("was refused: {request}", request=asked)
            scribe.note(caller.did(refused, time.time(), failed=True))


def _foreign(headers: Headers, needs_no_login: bool) -> HTTPException | None:
    host = headers.get("host", "localhost")
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    if needs_no_login and (not is_loopback(name) or any(key in headers for key in _PROXY_HEADERS)):
        return HTTPException(
            403, "with no accounts, Nasos answers only to loopback addresses, and to no proxy."
        )
    # Another site's page cannot set this header: its browser would first ask, and be refused.
    own = host, headers.get("x-forwarded-host", host)
    if headers.get("origin", f"//{host}").partition("//")[2] not in own:
        return HTTPException(403, "Nasos takes no requests from other sites' pages.")
    return None
