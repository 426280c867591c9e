"""An OPC UA server for the devices at one address. It needs the extra "opcua"."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import Any

from asyncua import ua
from asyncua.server.server import Server

from plant.devices.opcua import Node, OpcUaDevice, OpcUaPoint
from plant.errors import NasosError
from plant.network import listen
from simulator.feed import STEP, Feed

logging.getLogger("asyncua").setLevel(logging.CRITICAL + 1)


@asynccontextmanager
async def opcua_server(devices: Sequence[OpcUaDevice], feed: Feed) -> AsyncIterator[None]:
    """It takes any login, and lets no client write."""
    endpoint = devices[0].endpoint
    if secured := [device.name for device in devices if device.endpoint.security]:
        raise NasosError(
            f'{secured[0]} has "security", and the simulator has no server\'s key. '
            'Leave it out, or try the file with "nasos demo --site".'
        )
    listen(endpoint.address).close()  # asyncua would not say why it cannot listen
    server = Server()
    await server.init()
    server.set_endpoint(endpoint.url)
    server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
    server.allow_remote_admin(False)
    nodes = await _add_nodes(server, [point for d in devices for point in d.points], feed)
    async with server:
        updating = asyncio.create_task(_update(server, nodes, [d.name for d in devices], feed))
        try:
            yield
        finally:
            updating.cancel()


async def _add_nodes(
    server: Server, points: Sequence[OpcUaPoint], feed: Feed
) -> dict[ua.NodeId, list[OpcUaPoint]]:
    indices = [p.node.namespace for p in points if isinstance(p.node.namespace, int)]
    for index in range(2, max(indices, default=0) + 1):
        await server.register_namespace(f"urn:nasos:simulator:{index}")
    nodes = defaultdict(list)
    for point in points:
        nodes[await _node_id(server, point.node)].append(point)
    for node_id, own in list(nodes.items()):
        if node_id in server.iserver.aspace:
            del nodes[node_id]  # one of the server's own
        else:
            name = ua.QualifiedName(own[0].tag, node_id.NamespaceIndex)
            await server.nodes.objects.add_variable(node_id, name, _variant(own, feed))
    return nodes


async def _node_id(server: Server, node: Node) -> ua.NodeId:
    if isinstance(index := node.namespace, str):
        index = await server.register_namespace(index)
    identifier: Any = node.identifier
    return ua.NodeId(identifier, ua.Int16(index))


async def _update(
    server: Server, nodes: dict[ua.NodeId, list[OpcUaPoint]], names: Sequence[str], feed: Feed
) -> None:
    inner, usual_connections = server.iserver, server.iserver.max_connections
    while True:
        # On a dead link, open connections go unanswered, and new ones are turned away.
        is_dead = any(map(feed.silences, names))
        inner.max_connections = 0 if is_dead else usual_connections
        for transport in inner.asyncio_transports:
            (transport.pause_reading if is_dead else transport.resume_reading)()
        for node_id, points in () if is_dead else nodes.items():
            await server.write_attribute_value(node_id, ua.DataValue(_variant(points, feed)))
        await asyncio.sleep(STEP)


def _variant(points: Sequence[OpcUaPoint], feed: Feed) -> ua.Variant:
    """A Double, or a UInt64 if points pick bits of it; an array of them if points index it."""
    readings = feed.readings()
    has_bits = any(point.bit is not None for point in points)
    cells = [0 if has_bits else 0.0] * (max(point.index or 0 for point in points) + 1)
    for point in points:
        raw, index = (readings[feed.rows[point.tag]] - point.bias) / point.gain, point.index or 0
        if point.bit is not None:
            cells[index] = int(cells[index]) | (raw > 0.5) << point.bit
        else:
            cells[index] = min(max(round(raw), 0), 2**64 - 1) if has_bits else raw
    is_array = any(point.index is not None for point in points)
    kind = ua.VariantType.UInt64 if has_bits else ua.VariantType.Double
    return ua.Variant(cells if is_array else cells[0], kind)
