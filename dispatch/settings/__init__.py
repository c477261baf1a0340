"""Flags, variables and dispatch.toml, as one validated object."""

from dispatch.settings.sources import load_settings
from dispatch.settings.values import Settings

__all__ = ["Settings", "load_settings"]
