"""The hybrid's tuning parameters are all here.

One set serves every problem, and no setting changes it. A "step" is one ruin and recreate, and a
"rate" is a probability. The published algorithms' parameters are in `published/parameters.py`.
"""

from collections import namedtuple
from dataclasses import asdict, dataclass
from typing import Any, TypeVar, cast

Params = TypeVar("Params")


@dataclass(frozen=True)
class SearchParams:
    """These parameters set a search's default length, and what happens before and after it.

    Attributes:
        base_steps, steps_per_job_squared, max_steps: Without a limit, a search takes the base plus
            so many steps times the square of the number of jobs, up to the maximum.
        steps_per_second: One thread's usual speed, used only to plan a timed search.
        stds_max_size: Up to this many jobs times vehicles, the `stds` solution joins the initial
            population. Beyond, it takes long and is far behind anyway.
        final_attempts: The most pairs of an unserved job and a vehicle tried at the very end. This
            bounds the time spent past the limit.
        tie_break_share, min_tie_break_steps, max_tie_break_share: The share of the budget that is
            kept for breaking ties. A short search gives more, up to the steps or the larger share.
    """

    base_steps: int = 24_000
    steps_per_job_squared: int = 25
    max_steps: int = 8_000_000
    steps_per_second: int = 50_000
    stds_max_size: int = 3_000
    final_attempts: int = 1_000_000
    tie_break_share: float = 0.005
    min_tie_break_steps: int = 600
    max_tie_break_share: float = 0.1


@dataclass(frozen=True)
class KernelParams:
    """These parameters size the kernel's arrays and neighbour lists.

    Attributes:
        vehicle_tie_break: The share of the mean distance added to each fixed cost. It is enough to
            break a tie towards fewer vehicles, and no more.
        rider_tie_break: The share of it added to the price of a rider's unit of time. It is just
            above the rounding of distances to 32 bits.
        rider_time_per_vehicle: Beside that tie-break, a vehicle counts as so much riders' time.
        stops_per_route, stops_in_all: A route has room for the first number of stops, or for its
            share of the second if that is more. This bounds memory when the fleet is large.
        neighbour_stops: The length of each stop's list of nearby stops.
        neighbour_kinds: The length of each job's list of cheapest vehicle kinds.
        waiting_weight: The weight of waiting against driving, in the distance between two stops.
            It is low because a vehicle often waits where it has set down.
        other_end_weight: The weight of the distance between two rides' other stops. It tells apart
            the many stops at a base.
        max_pairs_compared: Beyond this, a stop is compared only with those nearest in time.
    """

    vehicle_tie_break: float = 1e-6
    rider_tie_break: float = 1e-7
    rider_time_per_vehicle: int = 1000
    stops_per_route: int = 256
    stops_in_all: int = 500_000
    neighbour_stops: int = 40
    neighbour_kinds: int = 8
    waiting_weight: float = 0.07
    other_end_weight: float = 0.12
    max_pairs_compared: int = 100_000_000


@dataclass(frozen=True)
class SisrParams:
    """These parameters shape one step: its ruin, its recreate and its tail swaps.

    Attributes:
        max_strings, max_string_length: The most strings removed around a seed stop, and the most
            stops removed in each.
        skip_rate: How often a stop near the seed is passed over, so that other routes are ruined.
        split_rate: How often a string is split, so that stops in its middle stay.
        split_growth_rate: How often one more stop stays in a split string.
        unserved_seed_rate: How often the seed is an unserved job, if there is any.
        retry_rate: How often an unserved job near the seed is tried again.
        price_order_rate: How often the jobs of highest price go in first, if any is unserved.
        blink_rate: How often an insertion position is skipped.
        nearby_vehicles, priced_nearby_vehicles: The most vehicles in use that are tried for a job.
            Where time has a price each try takes longer, and fewer do as well in the same time.
        fallback_vehicles, greedy_fallback_vehicles: The further vehicles tried for a job that fits
            in none nearby, in a step and when a solution is completed greedily.
        max_fallback_fleet: In a larger fleet a step tries none, as they would be far away.
        change_vehicle_rate, idle_vehicle_rate: How often a step's first job must change vehicle,
            or take an idle one. Greed alone would mostly rebuild what was ruined.
        swaps_per_step: The tail swaps tried before each step. They are cheap, and pass work between
            vehicles for free.
        ruined_swap_rate: How often a tail swap is tried between ruin and recreate.
        ruined_swap_threshold: The most that such a swap may add, as a multiple of the temperature.
            It is high because recreating may win the cost back.
        any_partner_rate: How often a swap's second vehicle is any, not a nearby one.
        whole_route_rate: How often a swap before the step cuts at the start of the route.
        cross_exchange_rate: How often the vehicles swap back later in the day.
    """

    max_strings: int = 4
    max_string_length: int = 5
    skip_rate: float = 0.35
    split_rate: float = 0.35
    split_growth_rate: float = 0.9
    unserved_seed_rate: float = 0.5
    retry_rate: float = 0.6
    price_order_rate: float = 0.3
    blink_rate: float = 0.02
    nearby_vehicles: int = 16
    priced_nearby_vehicles: int = 10
    fallback_vehicles: int = 8
    greedy_fallback_vehicles: int = 32
    max_fallback_fleet: int = 100
    change_vehicle_rate: float = 0.3
    idle_vehicle_rate: float = 0.005
    swaps_per_step: int = 3
    ruined_swap_rate: float = 0.9
    ruined_swap_threshold: float = 10.0
    any_partner_rate: float = 0.2
    whole_route_rate: float = 0.1
    cross_exchange_rate: float = 0.5


@dataclass(frozen=True)
class AnnealingParams:
    """These parameters shape one run of simulated annealing.

    Temperatures are shares of the first solution's cost per job. Prices are what the search charges
    for an unserved job, as multiples of the mean cost of serving a job alone.

    Attributes:
        start_temperature, end_temperature: The ends of a full run's cooling.
        cooling_power: The temperature falls with this power of the share of the run that is left.
        climb_per_step: A run from scratch moves its start temperature until an average step raises
            the cost by this share of the temperature. A tight problem needs more heat for that.
        min_start_temperature, max_start_temperature: The range in which it may move.
        adapting_share, adapting_steps: The share of the run in which it moves, and the latest steps
            that it mostly goes by.
        quench_share, quench_temperature: The last share of a run, and its temperature, which is
            below even the tie-break between vehicles.
        start_price, end_price: The least price at the start and at the end of a run.
        max_price: The ceiling on a price.
        price_growth, price_decay: After each slice, a price is multiplied by the first if its job
            is unserved, and otherwise loses the share given by the second.
        min_slice_steps, max_slice_steps: A run is cut into slices, between which it reads the
            clock and cools.
        min_slices: The slices that a short run aims for, so that it still cools smoothly.
    """

    start_temperature: float = 0.38
    end_temperature: float = 0.025
    cooling_power: float = 1.2
    climb_per_step: float = 0.065
    min_start_temperature: float = 0.2
    max_start_temperature: float = 0.8
    adapting_share: float = 0.15
    adapting_steps: int = 6000
    quench_share: float = 0.04
    quench_temperature: float = 1e-8
    start_price: float = 0.5
    end_price: float = 2.0
    max_price: float = 8.0
    price_growth: float = 1.5
    price_decay: float = 0.0005
    min_slice_steps: int = 80
    max_slice_steps: int = 300
    min_slices: int = 25


@dataclass(frozen=True)
class ServingParams:
    """These parameters shape the search for served jobs: a run's hot stage, and then ejections.

    Temperatures and prices are in the units of `AnnealingParams`.

    Attributes:
        begins_at, ends_at: The shares of the run at which the stage begins, and ends at the latest.
        min_price, start_ceiling, end_ceiling: The least price, and the highest as the stage begins
            and ends. A low ceiling lets the number of unserved jobs rise for a while.
        price_growth, price_decay: The logarithm of the factor by which a price would change in a
            whole run, if its job were always unserved, or always served.
        start_coupling, end_coupling: The `group_coupling`. Below 1, a request's easy leg keeps its
            place while the hard one is out.
        ejection_rate, ejections_end_at: The share of offspring made by ejection while jobs are left
            out, and the share of the breeding after which none is.
        ejection_stops, ejection_temperature: The stops that it anneals, and where it starts.
        ejection_growth, max_ejection_factor: Its `price_growth`, and the most that a price is
            multiplied by. Below 2, no job is worth two others.
    """

    begins_at: float = 0.08
    ends_at: float = 0.8
    temperature: float = 0.9
    min_price: float = 0.8
    start_ceiling: float = 2.0
    end_ceiling: float = 24.0
    price_growth: float = 100.0
    price_decay: float = 0.3
    start_coupling: float = 0.45
    end_coupling: float = 0.9
    ejection_rate: float = 0.7
    ejections_end_at: float = 0.85
    ejection_stops: int = 40
    ejection_temperature: float = 3.0
    ejection_growth: float = 2.0
    max_ejection_factor: float = 1.6


@dataclass(frozen=True)
class GeneticParams:
    """These parameters shape the population, its offspring and the early stop.

    Attributes:
        initial_steps_per_job_cubed, min_initial_steps: An initial solution is worth breeding from
            after so many steps times the cube of the number of jobs, and at least the minimum.
        min_initial_share, max_initial_share: The share of the budget for the initial population.
        min_population, max_population: The bounds on its size. The maximum is rounded up to a
            multiple of the threads.
        min_diversity: Two solutions are near copies if their broken-pairs distance is at most this
            share of the stops. It falls to zero as the search ends.
        mutation_rate: The share of offspring made by mutation, not crossover.
        mutation_stops: The mean number of stops that a mutation anneals, at the least temperature.
        min_mutation_temperature, max_mutation_temperature: The range in which it starts.
        mutation_steps_per_job, max_mutation_steps: The length of that run.
        time_crossover_rate: The share of crossovers that cut by time, not by routes.
        cut_times_tried: The random times from which such a crossover picks the quietest.
        crossover_temperature: The temperature at which a child's repair starts.
        crossover_steps_per_job, max_crossover_steps: The length of that run.
        stall_share, min_stall_steps: A search without limits that serves every job stops after
            this share of its budget, and this many steps, without improvement. Stopping sooner
            saves next to no time, and misses some small days' best.
    """

    initial_steps_per_job_cubed: float = 0.02
    min_initial_steps: int = 6000
    min_initial_share: float = 0.3
    max_initial_share: float = 0.8
    min_population: int = 2
    max_population: int = 24
    min_diversity: float = 0.15
    mutation_rate: float = 0.5
    mutation_stops: int = 180
    min_mutation_temperature: float = 0.1
    max_mutation_temperature: float = 0.7
    mutation_steps_per_job: int = 40
    max_mutation_steps: int = 8000
    time_crossover_rate: float = 0.7
    cut_times_tried: int = 3
    crossover_temperature: float = 0.06
    crossover_steps_per_job: int = 10
    max_crossover_steps: int = 1500
    stall_share: float = 0.4
    min_stall_steps: int = 35_000


@dataclass(frozen=True)
class SplittingParams:
    """These parameters say how threads share one solution of a large problem.

    Attributes:
        min_jobs: A problem with fewer jobs is never split.
        round_steps, round_stops: Each thread's steps and seed stops in a round. Both are larger on
            a huge problem, where splitting takes longer.
        min_rounds: Rounds are shortened so that a search has at least this many.
        routes_per_subproblem: The fewest routes that are worth a thread of their own.
        slice_steps: The steps between checks on whether the round has ended.
    """

    min_jobs: int = 300
    round_steps: int = 1500
    round_stops: int = 450
    min_rounds: int = 30
    routes_per_subproblem: int = 10
    slice_steps: int = 75


@dataclass(frozen=True)
class BoundingParams:
    """These parameters limit a proof's memory, and shape its column generation.

    Attributes:
        max_labels, rides_per_label: The room for one pricing run: about 240 MB.
        buckets: The size of its hash table, which is a power of two.
        slice_labels: The labels extended between two readings of the clock.
        most_aboard: Heuristic pricing comes first, with at most so many jobs aboard in turn.
        routes_per_pricing: The most routes that one run adds to the master problem.
        max_routes: The most routes in the master problem, beyond which branching ends.
        box_share: How far the duals may move at first, as a share of the mean cost of a ride.
        tolerance: The share of the cost of routes within which a bound counts as reaching it.
        refusals_share: The most of the time that the proof of the least penalties may take.
        integer_share: The most of the time left that the search among the routes found may take.
    """

    max_labels: int = 1_200_000
    rides_per_label: int = 7
    buckets: int = 2**19
    slice_labels: int = 5_000
    most_aboard: tuple[int, ...] = (2, 3, 4)
    routes_per_pricing: int = 30
    max_routes: int = 50_000
    box_share: float = 0.1
    tolerance: float = 1e-6
    refusals_share: float = 0.7
    integer_share: float = 0.1


def _for_kernels(params: Params) -> Params:
    """Copy a dataclass into a named tuple, whose fields numba compiles in as constants."""
    values = asdict(cast(Any, params))
    return cast(Params, namedtuple("Constants", values)(**values))


SEARCH = SearchParams()
KERNEL = _for_kernels(KernelParams())
SISR = _for_kernels(SisrParams())
ANNEALING = AnnealingParams()
SERVING = ServingParams()
GENETIC = GeneticParams()
SPLITTING = SplittingParams()
BOUNDING = BoundingParams()
