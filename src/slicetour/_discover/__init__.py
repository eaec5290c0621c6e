"""Holes and grains anywhere in a table, against a smooth background or a second table."""

from .arguments import discover
from .finding import Finding, Findings
from .search import discovery
from .steps import run_discovery

__all__ = ["Finding", "Findings", "discover", "discovery", "run_discovery"]
