"""Says which of a leg's times the search must keep, and what it pays for missing the others."""

import math

from dispatch.optimizer.problem import SoftWindow
from dispatch.planning.legs import Leg

LATE_FEE, LATE_RATE = 1_000, 100  # for being late at all, and for each minute: above any detour
_RETIMING_FEE, _RETIMING_RATE = 1 / 3, 1 / 30  # shares of the change cost, for moving a pickup
_ARRIVAL_SHARE = 0.5  # of those, for a later arrival, about which nobody need be telephoned
_MARGIN_RATE = 1 / 100  # the share of a margin's fee that each lost minute adds


def hard_pickup(leg: Leg) -> int:
    """Return the latest pickup, lateness included, of a leg that is driven without a detour."""
    in_time = hard_dropoff(leg) - leg.direct_minutes - leg.boarding
    return min(leg.latest_pickup + leg.max_lateness, in_time)


def hard_dropoff(leg: Leg) -> int:
    """Return the latest drop-off: with any lateness, or keeping a margin that has no price."""
    if leg.wanted_dropoff is not None and leg.margin_fee == math.inf and not leg.max_lateness:
        return min(leg.wanted_dropoff, leg.latest_dropoff)
    return leg.latest_dropoff + leg.max_lateness


def soft_pickup(leg: Leg) -> SoftWindow:
    """Return the price of a late pickup, or else that of moving it from its previous time."""
    if leg.max_lateness or not leg.previous or leg.previous.pickup is None:
        return soft_deadline(leg.latest_pickup, leg.max_lateness)
    return _retiming(leg.previous.pickup, leg.previous.pickup, leg.previous.change_cost)


def soft_dropoff(leg: Leg) -> SoftWindow:
    """Return the price of a late drop-off, or else that of one after its previous time."""
    if leg.max_lateness or not leg.previous or leg.previous.dropoff is None:
        return soft_deadline(leg.latest_dropoff, leg.max_lateness)
    return _retiming(0, leg.previous.dropoff, leg.previous.change_cost * _ARRIVAL_SHARE)


def soft_margin(leg: Leg, *, at_pickup: bool = False) -> SoftWindow | None:
    """Return the price of losing the leg's margin, or None if it must be kept."""
    if leg.wanted_dropoff is None or leg.margin_fee == math.inf:
        return None
    due = leg.wanted_dropoff - (leg.boarding + leg.direct_minutes) * at_pickup
    return SoftWindow(0, due, leg.margin_fee, leg.margin_fee * _MARGIN_RATE)


def _retiming(earliest: int, latest: int, cost: float) -> SoftWindow:
    return SoftWindow(earliest, latest, cost * _RETIMING_FEE, cost * _RETIMING_RATE)


def soft_deadline(due: int, lateness: int, share: float = 1) -> SoftWindow:
    """Return the price of missing a time by which it is allowed to be late."""
    return SoftWindow(0, due, share * LATE_FEE, share * LATE_RATE) if lateness else SoftWindow()
