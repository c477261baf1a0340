"""Cooperative coevolution for several depots makes each vehicle a species, with its jobs as genes.

Species evolve apart, on islands, and meet only to transfer the jobs on their borders. A step is
one generation of one species.
"""

import collections
from collections.abc import Iterator

import numpy as np

from dispatch.optimizer.compiling import inline, kernel, macro
from dispatch.optimizer.kernel.arrays import Floats, Ints, Mask
from dispatch.optimizer.kernel.data import dropoff_of, job_of, pickup_of
from dispatch.optimizer.kernel.neighbours import remoteness
from dispatch.optimizer.kernel.rng import RngState, randrange, uniform
from dispatch.optimizer.kernel.rules import free_seats
from dispatch.optimizer.published.moves import NO_VEHICLE, RunState
from dispatch.optimizer.published.parameters import CoevolutionParameters
from dispatch.optimizer.published.penalised_cost import Penalties, penalised_cost, submit_routes
from dispatch.optimizer.published.permutations import keep_and_fill
from dispatch.optimizer.published.repair import serve_the_rest
from dispatch.optimizer.published.run import AlgorithmRun

_LATENESS_PENALTY = 1_000  # SA-RAI's, since this paper has no time windows
_SLICE_GENERATIONS = 25  # between looks at the clock


class Species:
    """A species evolves the order of one vehicle's jobs.

    Attributes:
        genes: The jobs, indexed [island, member, position].
    """

    def __init__(
        self, run: AlgorithmRun, vehicle: int, jobs: Ints, parameters: CoevolutionParameters
    ) -> None:
        self._run, self._vehicle, self._parameters = run, vehicle, parameters
        members = np.tile(jobs, (parameters.islands, parameters.population, 1))
        self.genes = run.random.permuted(members, axis=2)
        self._fitness = np.zeros(self.genes.shape[:2])

    def evolve(self, generations: int) -> None:
        """Breed so many generations on each island."""
        run, length, rate = self._run, self.genes.shape[2], self._parameters.mutation
        penalties = Penalties(0.0, _LATENESS_PENALTY * run.neighbours.speed)
        spare = np.empty_like(self.genes[0]), np.zeros(length, np.bool_), np.empty(2 * length, int)
        for genes, fitness in zip(self.genes, self._fitness, strict=True) if length else ():
            _evolve(run.state, self._vehicle, genes, fitness, generations, rate, penalties, spare)
        run.steps += generations

    def migrate(self) -> None:
        """Let each island's best member replace the worst of the next island in the ring."""
        islands = np.arange(len(self.genes))
        best, worst = self._fitness.argmin(axis=1), self._fitness.argmax(axis=1)
        for values in (self.genes, self._fitness):
            values[islands, worst] = np.roll(values[islands, best], 1, axis=0)

    def remove_job(self, job: int) -> None:
        """Take a job out of every member."""
        islands, members, length = self.genes.shape
        self.genes = self.genes[self.genes != job].reshape(islands, members, length - 1)

    def add_job(self, job: int) -> None:
        """Put a job in every member, at a random position in each."""
        islands, members, length = self.genes.shape
        at = self._run.random.integers(length + 1, size=(islands, members, 1))
        grown = np.full((islands, members, length + 1), job)
        grown[np.arange(length + 1) != at] = self.genes.ravel()
        self.genes = grown

    def best_stops(self) -> Ints:
        """Return the route of the fittest member on any island."""
        jobs = self.genes[np.unravel_index(self._fitness.argmin(), self._fitness.shape)]
        stops = np.column_stack([pickup_of(jobs), dropoff_of(jobs)])
        is_ride = self._run.data.jobs["is_ride"][jobs]
        return np.asarray(stops[np.column_stack([np.ones_like(is_ride), is_ride])])


def search(run: AlgorithmRun, parameters: CoevolutionParameters) -> None:
    """Evolve every species, with migrations and transfers at their intervals. Then repair."""
    owners, vehicles = assign(run), range(len(run.data.vehicles))
    fleet = [Species(run, each, np.flatnonzero(owners == each), parameters) for each in vehicles]
    done, border = 0, parameters.least_border
    submit_routes(run, (species.best_stops() for species in fleet))
    while done < parameters.generations and run.should_continue():
        if done and done % parameters.transfer_every == 0:
            for job, target in transfers(run, owners, border, parameters.transfers == "several"):
                fleet[owners[job]].remove_job(job)
                fleet[target].add_job(job)
                owners[job] = target
            border += border < parameters.most_border
        periods = parameters.migration_every, parameters.transfer_every, _SLICE_GENERATIONS
        count = min(parameters.generations - done, *(each - done % each for each in periods))
        done += count
        for species in fleet:
            if run.should_continue(fraction=done / parameters.generations):
                species.evolve(count)
                if done % parameters.migration_every == 0:
                    species.migrate()
        submit_routes(run, (species.best_stops() for species in fleet))
    serve_the_rest(run, parameters.repairs)


def assign(run: AlgorithmRun) -> Ints:
    """Return each job's first vehicle: one of those at the nearest depot that can serve it."""
    data, jobs = run.data, run.jobs
    depots = data.stops["place"][data.vehicles["start"]]
    allowed = data.allowed[jobs][:, data.vehicles["kind"]]
    distances = data.arcs_into["distance"][data.stops["place"][pickup_of(jobs), None], depots]
    nearest = np.where(allowed, distances, np.inf).argmin(axis=1)
    owners = np.full(len(data.jobs), NO_VEHICLE)
    for depot in np.unique(depots[nearest]):
        is_local, vehicles = depots[nearest] == depot, np.flatnonzero(depots == depot)
        local, from_depot = jobs[is_local], distances[is_local, vehicles[0]]
        owners[local] = vehicles[_cluster(run, local, from_depot, allowed[is_local][:, vehicles].T)]
    return owners


def _cluster(run: AlgorithmRun, jobs: Ints, from_depot: Floats, allowed: Mask) -> Ints:
    """Share a depot's jobs among its vehicles, and return each job's row of `allowed`.

    The vehicles take turns. Each takes a seed job far from the others' seeds, then those nearest.
    """
    owners, seed_scores = np.full(len(jobs), NO_VEHICLE), from_depot.astype(float)
    worst_rank, from_seed, stops = np.zeros(len(jobs)), dict[int, Floats](), pickup_of(jobs)
    while (owners == NO_VEHICLE).any():
        for vehicle, may_take in enumerate(allowed):
            free = np.flatnonzero((owners == NO_VEHICLE) & may_take)
            if len(free) and vehicle in from_seed:
                owners[free[from_seed[vehicle][free].argmin()]] = vehicle
            elif len(free):
                seed = free[seed_scores[free].argmax()]
                owners[seed] = vehicle
                from_seed[vehicle] = remoteness(run.data, run.neighbours.speed, stops[seed], stops)
                ranks = np.argsort(np.argsort(-from_seed[vehicle], kind="stable"))
                worst_rank = np.maximum(worst_rank, ranks)
                seed_scores = -worst_rank
    return owners


def transfers(run: AlgorithmRun, owners: Ints, border: int, several: bool) -> list[tuple[int, int]]:
    """Return jobs and their new vehicles, most important first. No vehicle takes part in two."""
    chosen: list[tuple[int, int]] = []
    involved: set[int] = set()
    for importance, job, target in sorted(_importances(run, owners, border), reverse=True):
        if importance > 0 and involved.isdisjoint((owners[job], target)):
            chosen.append((job, target))
            involved |= {owners[job], target}
    return chosen if several else chosen[:1]


def _importances(run: AlgorithmRun, owners: Ints, border: int) -> Iterator[tuple[float, int, int]]:
    """Yield the importance, the job and the new vehicle of each possible transfer.

    Importance is how many more of the job's `border` nearest jobs are in the new vehicle than in
    the old. An overload that is relieved or caused outweighs them all.
    """
    data, kinds = run.data, run.data.vehicles["kind"]
    loads = data.stops["cargo"][pickup_of(np.arange(len(owners)))]
    cargo = np.bincount(owners[run.jobs], loads[run.jobs], len(kinds))
    room = free_seats(data.vehicles["seats"], 0, cargo)
    for job in run.jobs.tolist():
        nearby = run.neighbours.stops[pickup_of(job)]
        others = job_of(nearby["index"][np.isfinite(nearby["cost"])])
        neighbours = [each for each in dict.fromkeys(others.tolist()) if each != job][:border]
        counts, own = collections.Counter(owners[neighbours].tolist()), owners[job]
        for target, count in counts.items():
            if target not in (own, NO_VEHICLE) and data.allowed[job, kinds[target]]:
                relieved = np.clip(-room[own], 0, loads[job])
                caused = np.clip(loads[job] - room[target], 0, loads[job])
                relief = (relieved - caused) / max(loads[job], 1)
                yield float(count - counts[own] + (border + 1) * relief), job, target


@kernel
def _evolve(
    state: RunState,
    vehicle: int,
    genes: Ints,
    fitness: Floats,
    generations: int,
    mutation_rate: float,
    penalties: Penalties,
    spare: tuple[Ints, Mask, Ints],
) -> None:
    """Evolve one island. Its best survives; the rest are children of two tournaments' winners."""
    rng, (members, length), (children, kept, stops) = state.work.rng, genes.shape, spare
    for generation in range(generations + 1):
        best = 0
        for member in range(members):
            route = _route_of(state, genes[member], stops)
            fitness[member] = penalised_cost(state, vehicle, route, penalties)
            best = member if fitness[member] < fitness[best] else best
        if generation == generations:
            return
        for member in range(members):
            mother = genes[_tournament(rng, fitness) if member else best]
            child, cut = children[member], randrange(rng, length) if member else length
            for position in range(length):
                kept[position] = position < cut
            keep_and_fill(mother, genes[_tournament(rng, fitness)], kept, child, state.scratch[0])
            if member and uniform(rng) < mutation_rate:
                one, other = randrange(rng, length), randrange(rng, length)
                child[one], child[other] = child[other], child[one]
        for member in range(members):
            for position in range(length):
                genes[member, position] = children[member, position]


@inline
def _tournament(rng: RngState, fitness: Floats) -> int:
    one, other = randrange(rng, len(fitness)), randrange(rng, len(fitness))
    return one if fitness[one] <= fitness[other] else other


@macro
def _route_of(state: RunState, jobs: Ints, into: Ints) -> Ints:
    """Return the jobs' stops as a slice of `into`. Each ride goes straight to its drop-off."""
    count = 0
    for job in jobs:
        into[count], into[count + 1] = pickup_of(job), dropoff_of(job)
        count += 1 + state.data.jobs[job].is_ride
    return into[:count]
