"""Writing lines to a server. The only file that touches influxdb-client."""

import json
import logging
import re
from collections.abc import Sequence

import urllib3
from influxdb_client.client.influxdb_client import InfluxDBClient
from influxdb_client.rest import ApiException
from influxdb_client.service.write_service import WriteService
from isal import igzip

from plant.errors import NasosError, os_reason
from plant.keeping import Influx
from plant.retelling import worded

MAX_LINES = 5000  # in one request
TIMEOUT_MS = 60_000
GZIP_LEVEL = 2  # of ISA-L: as small as zlib's quick levels, for a fifth of their CPU

logging.getLogger("urllib3").setLevel(logging.CRITICAL)  # the feed logs a failure once

_ADVICE = {401: "check the token", 403: "check the token", 404: "check the org and the bucket"}


class Unavailable(NasosError):
    """Nothing is wrong with the lines: they must be sent again."""

    def __init__(self, message: str, retry_after: float = 0.0) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class _Refused(Exception):
    def __init__(self, status: int, reason: str) -> None:
        self.status, self.reason = status, reason


class Client:
    def __init__(self, settings: Influx, probe: bytes) -> None:
        self.settings, self._probe = settings, probe
        self._client = InfluxDBClient(
            settings.url,
            settings.token or None,  # type: ignore[arg-type]
            org=settings.org,
            timeout=TIMEOUT_MS,
            ssl_ca_cert=settings.ca and str(settings.ca),
        )
        # The batching writer drops what it cannot send, and the plain one hides the answer.
        self._service = WriteService(self._client.api_client)  # type: ignore[no-untyped-call]
        self._most = MAX_LINES

    def close(self) -> None:
        self._client.close()  # type: ignore[no-untyped-call]

    def write(self, lines: Sequence[bytes]) -> list[tuple[str, str]]:
        """Returns the lines that the server will never take, with its reasons."""
        rejected: list[tuple[str, str]] = []
        waiting = [lines] if lines else []
        is_probed = False
        while waiting:
            part = waiting.pop()
            if len(part) > self._most:
                waiting += [part[self._most :], part[: self._most]]
                continue
            try:
                self._post(part)
            except _Refused as refusal:
                if not is_probed:
                    self._make_sure_that_it_takes_any()
                    is_probed = True
                dropped = re.search(r"dropped=(\d+)", refusal.reason)
                if len(part) == 1 or (dropped and int(dropped[1]) == len(part)):
                    rejected += [(line.decode(), refusal.reason) for line in part]
                    continue
                half = (len(part) + 1) // 2
                waiting += [part[half:], part[:half]]
                if refusal.status == 413:
                    self._most = half
        return rejected

    def _make_sure_that_it_takes_any(self) -> None:
        """A wrong setting can get every line refused, and must not cost them all."""
        try:
            self._post([self._probe])
        except _Refused as refusal:
            self._most = MAX_LINES
            raise Unavailable(
                f"{self.settings.url} refuses every line: {refusal.reason}."
            ) from None

    def _post(self, lines: Sequence[bytes]) -> None:
        url = self.settings.url
        try:
            answer = self._service.post_write(  # type: ignore[no-untyped-call]
                self.settings.org,
                self.settings.bucket,
                igzip.compress(b"\n".join(lines), GZIP_LEVEL),
                content_encoding="gzip",
                precision="ns",
                content_type="text/plain; charset=utf-8",
                _preload_content=False,
            )
            has_page = bool(answer.data)
            answer.release_conn()
        except ApiException as error:
            reason = _reason(error)
            if error.status in (400, 413, 422):
                raise _Refused(error.status, reason) from None
            advice = f": {_ADVICE[error.status]}" if error.status in _ADVICE else ""
            delay = str(error.headers.get("Retry-After", "")) if error.headers else ""
            raise Unavailable(
                f"{url} answered {reason}{advice}.", float(delay) if delay.isdecimal() else 0.0
            ) from None
        except (urllib3.exceptions.HTTPError, OSError) as error:
            raise Unavailable(
                worded("cannot reach {url}: {reason}.", url=url, reason=_cause(error))
            ) from None
        if has_page:  # as a mobile operator's portal does, when the credit has run out
            raise Unavailable(worded("{url} answered with a page, so it is not InfluxDB.", url=url))


def _reason(error: ApiException) -> str:
    body = error.body.decode(errors="replace") if isinstance(error.body, bytes) else error.body
    try:
        fields = json.loads(body)
        body = fields.get("message") or fields["error"]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        body = body or error.reason
    text = " ".join(str(body).split())
    return f"{error.status} ({text if len(text) < 300 else f'{text[:200]} ... {text[-80:]}'})"


def _cause(error: BaseException) -> str:
    """urllib3 wraps the system's error several times."""
    while not isinstance(error, OSError) and (inner := error.__cause__ or error.__context__):
        error = inner
    return os_reason(error) if isinstance(error, OSError) else str(error)
