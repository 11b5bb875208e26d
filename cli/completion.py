"""What the shell offers for a value. Typer completes the commands and flags, and keeps the offers that fit."""

from ..numeric import evaluation
from ..numeric.engines import registry


def quantities() -> list[str]:
    """The names in `spectaq list`."""
    return [quantity["name"] for quantity in evaluation.quantities()]


def methods() -> list[str]:
    """The values of --method."""
    return registry.methods()


def policies() -> list[str]:
    """The values of --policy."""
    from ..device.controlling.controller_table import POLICIES

    return list(POLICIES)
