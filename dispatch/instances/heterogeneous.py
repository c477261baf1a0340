"""Reads the heterogeneous dial-a-ride layout of Malheiros and others (2021)."""

from dataclasses import replace

from dispatch.instances.lines import (
    MAX_NODES,
    RESOURCES,
    TOO_MANY_NODES,
    Line,
    check_length,
    make_node,
    read_rows,
)
from dispatch.instances.model import Depot, Family, Instance, Node

# The files hold only placeholders. The paper gives these to the vehicles in turn.
_DEPOTS = ((-5, -5), (5, 5), (-5, 5), (5, -5))
_PLACES = tuple(f"{name} places" for name in RESOURCES)


def read_heterogeneous(name: str, lines: list[Line]) -> Instance:
    """Return the instance that the lines describe. Vehicle `k` is alone at a depot with id `-k`."""
    vehicles, requests = map(int, lines[0].values("vehicles", "requests").values())
    if vehicles + 2 * requests > MAX_NODES:
        raise lines[0].error(TOO_MANY_NODES, most=MAX_NODES)
    check_length(lines, 1 + vehicles + 2 * requests + 2)
    fleet = [line.values("duration", *_PLACES) for line in lines[1 : 1 + vehicles]]
    node_lines = lines[1 + vehicles :]
    rows = read_rows(node_lines, 0, "x", "y", "service", "ride", *RESOURCES, "opens", "closes")
    nodes = list(map(_node, rows))

    orders = tuple((nodes[i], nodes[i + requests]) for i in range(1, requests + 1))
    for pickup, dropoff in orders:
        if pickup.load < 1 or min(pickup.resources) < 0:
            raise node_lines[pickup.id].error("a pickup needs a load of 1 or more")
        if dropoff.resources != (wanted := tuple(-count for count in pickup.resources)):
            code = "the drop-off for pickup {id} needs a load of {load}"
            load = " ".join(map(str, wanted))
            raise node_lines[dropoff.id].error(code, id=pickup.id, load=load)

    hours = Node(id=0, x=0, y=0, opens=nodes[0].opens, closes=nodes[-1].closes)
    if hours.opens > hours.closes:
        raise node_lines[-1].error("the time window closes before it opens")
    depots = tuple(_depot(number, row, hours) for number, row in enumerate(fleet, 1))
    return Instance(name=name, family=Family.HETEROGENEOUS, depots=depots, orders=orders)


def _node(row: dict[str, float]) -> Node:
    resources = tuple(int(row[name]) for name in RESOURCES)
    return replace(make_node(row), load=sum(resources), resources=resources, max_ride=row["ride"])


def _depot(number: int, row: dict[str, float], hours: Node) -> Depot:
    x, y = _DEPOTS[(number - 1) % len(_DEPOTS)]
    places = tuple(int(row[name]) for name in _PLACES)
    return Depot(
        node=replace(hours, id=-number, x=x, y=y),
        vehicles=1,
        capacity=sum(places),
        resources=places,
        max_duration=row["duration"],
    )
