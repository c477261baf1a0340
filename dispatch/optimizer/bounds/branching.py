"""Branching divides the solutions in two, so that neither half has a fractional one that was found.

It decides in turn whether a group is served, how many vehicles of a kind are used, whether two
jobs share a route (Ryan and Foster, 1981), and which kind serves a job.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.kernel.arrays import Floats, Ints, Mask

Pair = tuple[int, ...]  # of jobs

_WHOLE = 1e-6  # a value this near a whole number is one
_MOST_PAIRS = 31  # their jobs each have a bit of one integer


class RouteMix(NamedTuple):
    """A solution of the master problem takes a share of each of some routes.

    Attributes:
        columns: The routes' numbers in the master problem.
        serves: Whether a route serves a job, indexed [route, job].
    """

    columns: Ints
    shares: Floats
    kinds: Ints
    serves: Mask

    @property
    def is_whole(self) -> bool:
        """Whether it takes each route wholly, and so is a solution of the problem."""
        return bool((self.shares > 1 - _WHOLE).all())


@dataclass(frozen=True, eq=False)
class Branch:
    """A branch holds the solutions that keep some decisions. None costs less than its `bound`.

    Attributes:
        allowed: Whether a kind of vehicle may serve a job, indexed [job, kind].
        required: Whether each job must be served.
        fewest, most: The vehicles of each kind that are used.
        together, apart: The pairs of jobs that must be in the same route if any, or must not.
        duals: Those from which its column generation starts.
    """

    allowed: Mask
    required: Mask
    fewest: Ints
    most: Ints
    duals: Floats
    together: tuple[Pair, ...] = ()
    apart: tuple[Pair, ...] = ()
    bound: float = -math.inf

    def __lt__(self, other: "Branch") -> bool:
        return self.bound < other.bound

    @property
    def is_root(self) -> bool:
        """Whether it is the first branch, and has not been solved yet."""
        return self.bound == -math.inf

    def required_groups(self, groups: Ints) -> Mask:
        """Mark the groups that must be served. `groups` holds each job's group."""
        return np.bincount(groups, self.required) > 0

    def admits(self, kinds: Ints, serves: Mask) -> Mask:
        """Mark the routes that keep the decisions. `serves` is indexed [route, job]."""
        kept = np.asarray((self.allowed.T[kinds] | ~serves).all(axis=1))
        for one, other in self.together:
            kept &= serves[:, one] == serves[:, other]
        for one, other in self.apart:
            kept &= ~(serves[:, one] & serves[:, other])
        return kept


def split_branch(branch: Branch, mix: RouteMix, groups: Ints) -> list[Branch]:
    """Return the two halves of a branch, or none if no further decision can be made.

    `groups` holds each job's group.
    """
    weighted = mix.serves * mix.shares[:, None]
    of_kind = mix.kinds[:, None] == np.arange(len(branch.most))
    if found := _most_fractional(weighted.sum(axis=0) * ~branch.required):
        members = groups == groups[found]
        refused = replace(branch, allowed=branch.allowed & ~members[:, None])
        return [refused, replace(branch, required=branch.required | members)]
    used = mix.shares @ of_kind
    if _most_fractional(used.sum(keepdims=True)) and (found := _most_fractional(used)):
        most, fewest = branch.most.copy(), branch.fewest.copy()
        most[found], fewest[found] = math.floor(used[found]), math.ceil(used[found])
        return [replace(branch, most=most), replace(branch, fewest=fewest)]
    has_bits_left = len(branch.together) + len(branch.apart) < _MOST_PAIRS
    if has_bits_left and (found := _most_fractional(np.triu(weighted.T @ mix.serves, 1))):
        together, apart = (*branch.together, found), (*branch.apart, found)
        return [replace(branch, together=together), replace(branch, apart=apart)]
    # Last, since a job's kind seldom changes the cost, and the bound would then hardly rise.
    if found := _most_fractional(weighted.T @ of_kind):
        only, without = branch.allowed.copy(), branch.allowed.copy()
        only[found[0]], only[found], without[found] = False, True, False
        return [replace(branch, allowed=only), replace(branch, allowed=without)]
    return []


def _most_fractional(values: Floats) -> tuple[int, ...]:
    """Return the index of the value that is furthest from a whole number, if any is not one."""
    distances = np.abs(values - values.round())
    if distances.max(initial=0) <= _WHOLE:
        return ()
    return tuple(map(int, np.unravel_index(distances.argmax(), values.shape)))
