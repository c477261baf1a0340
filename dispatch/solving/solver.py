"""The whole job for one instance: search, then verify."""

from dispatch.instance import Distance, Instance, Solution
from dispatch.optimizer.options import Monitor, Result, SearchOptions
from dispatch.optimizer.search import solve
from dispatch.solving.problem import build_problem, read_routes
from dispatch.solving.verify import verify


def solve_instance(
    instance: Instance, distance: Distance, options: SearchOptions, monitor: Monitor
) -> tuple[Solution, Result]:
    result = solve(build_problem(instance, distance), options, monitor)
    solution = read_routes(instance, distance, result.routes)
    verify(instance, solution)
    return solution, result
