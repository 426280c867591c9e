"""The certificate and key under which the service speaks HTTPS."""

import ssl
from pathlib import Path
from typing import NoReturn

from plant.errors import NasosError, os_reason
from plant.network import OLDEST_TLS


def server_context(certificate: Path, key: Path | None) -> ssl.SSLContext:
    """Without `key`, the certificate's file holds it too."""
    key = key or certificate
    _expect(certificate, "CERTIFICATE")
    _expect(key, "PRIVATE KEY")

    def refuse_to_ask() -> NoReturn:
        raise NasosError(f"{key} is encrypted. A service that starts unattended needs a plain key.")

    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.minimum_version = OLDEST_TLS
    try:
        context.load_cert_chain(certificate, key, refuse_to_ask)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            raise NasosError(f"{key} is not the key of the certificate {certificate}.") from None
        reason = (error.reason or "one is damaged").lower().replace("_", " ")
        raise NasosError(f"cannot use {certificate} with the key {key}: {reason}.") from None
    return context


def _expect(path: Path, kind: str) -> None:
    """OpenSSL's own errors do not say which file is at fault."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise NasosError(f"cannot read {path}: {os_reason(error)}.") from None
    if f"{kind}-----".encode() not in content:
        raise NasosError(f"{path} holds no {kind.lower()} in PEM form.")
