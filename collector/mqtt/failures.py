"""Why a connection to a broker has failed."""

import aiomqtt

from plant.devices.mqtt import Broker
from plant.errors import os_reason
from plant.retelling import worded

_LOGIN_CODES = (4, 5, 134, 135)  # MQTT 3.1.1 and 5: bad user name or password, not authorised


def failure_of(broker: Broker, error: BaseException) -> str:
    peer = worded("the broker {address}", address=broker.address)
    if isinstance(error, aiomqtt.exceptions.MqttConnectError):  # other errors' codes mean otherwise
        if error.rc in _LOGIN_CODES:
            return worded("{peer} refused the login: check the username and password", peer=peer)
        return worded("{peer} refused the connection: {reason}", peer=peer, reason=error.rc)
    inner = error if isinstance(error, OSError) else error.__context__
    if isinstance(inner, TimeoutError):
        return worded(
            "no answer from {peer}: check the link, the port and the TLS settings", peer=peer
        )
    if isinstance(inner, OSError):
        return worded("cannot connect to {peer}: {reason}", peer=peer, reason=os_reason(inner))
    return worded("the connection to {peer} was lost", peer=peer)
