"""An independent check of a finished plan.

The rules are worked out afresh here, on purpose. Were this to share code with the legs or the
optimizer, a mistake there would pass unseen.
"""

from dispatch.planning.verify.verdict import InvalidPlanError, find_faults, flags_due, verify

__all__ = ["InvalidPlanError", "find_faults", "flags_due", "verify"]
