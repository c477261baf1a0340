"""Writes a solution in the layout that CVRPLIB publishes."""

import contextlib
import uuid
from collections.abc import Iterator
from pathlib import Path

from dispatch.errors import DispatchError
from dispatch.instances.model import Distance, Family, Instance, InstanceSolution

_CANNOT_WRITE = "Cannot write the solution to {path}: {cause}."


def cost_text(solution: InstanceSolution) -> str:
    """Return the cost, with as many decimals as the best-known values have."""
    return f"{solution.cost:.{1 if solution.distance is Distance.TRUNCATE else 2}f}"


def check_destination(path: Path, source: Path) -> None:
    """Raise `DispatchError` if `path` cannot be written, or is the instance file `source`.

    Call it before the search, so that a mistyped path does not waste the search.
    """
    with _explaining_failure(path):
        if not path.exists():
            existing = next(folder for folder in path.parents if folder.exists())
            # Not by tempfile, which on Windows tries 2³¹ names in a denied folder.
            (probe := existing / f".{uuid.uuid4().hex}.part").touch()
            with contextlib.suppress(OSError):
                probe.unlink()
        elif path.samefile(source):
            raise DispatchError(_CANNOT_WRITE, path=path, cause="it is the instance")
        elif not path.is_fifo():  # closing a pipe would end its reader's input
            path.open("a").close()


def write_solution(instance: Instance, solution: InstanceSolution, path: Path) -> None:
    """Write the routes and their cost."""
    routes = enumerate(_route_ids(instance, solution), 1)
    lines = [" ".join([f"Route #{number}:", *map(str, ids)]) + "\n" for number, ids in routes]
    with _explaining_failure(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{''.join(lines)}Cost {cost_text(solution)}\n", encoding="utf-8")


def _route_ids(instance: Instance, solution: InstanceSolution) -> list[tuple[int, ...]]:
    """Return the ids on each route's line. In a mixed fleet, each vehicle has a line in turn."""
    if instance.family is Family.HETEROGENEOUS:
        stops = {tour.depot: tour.stops for tour in solution.tours}
        return [stops.get(depot.node.id, ()) for depot in instance.depots]
    if instance.family is Family.MULTI_DEPOT:
        return [(tour.depot, *tour.stops) for tour in solution.tours]
    return [tour.stops for tour in solution.tours]


@contextlib.contextmanager
def _explaining_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DispatchError(_CANNOT_WRITE, path=path, cause=error.strerror) from error
