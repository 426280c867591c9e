"""What both ends of a socket need to know about addresses and TLS."""

import errno
import ipaddress
import os
import socket
import ssl

from plant.devices.common import Address, Tls
from plant.errors import NasosError, os_reason

OLDEST_TLS = ssl.TLSVersion.TLSv1_2  # Debian's Python would leave it to the system


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def listen(address: Address) -> socket.socket:
    """A listening socket, or an error that says why there can be none."""
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        return socket.create_server((address.host, address.port), family=family)
    except OSError as error:
        reason = os_reason(error)
        if error.errno == errno.EADDRINUSE:
            reason = "the port is in use. Stop the program that holds it, or choose another port"
        raise NasosError(f"cannot listen on {address}: {reason}.") from None


def tls_context(tls: Tls) -> ssl.SSLContext:
    """A client's context, which checks the server's certificate and name."""
    context = ssl.create_default_context(cafile=tls.ca and os.fspath(tls.ca))
    context.minimum_version = OLDEST_TLS
    if tls.certificate:
        # Without a password, OpenSSL would ask for one on the terminal.
        context.load_cert_chain(tls.certificate, tls.key, password="")
    return context
