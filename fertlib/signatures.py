"""Signatures that are short enough to read in a tooltip."""

import inspect
from collections.abc import Callable
from typing import TypeVar

Function = TypeVar("Function", bound=Callable[..., object])


def plain_signature(function: Function) -> Function:
    """Show no annotations in the help. They would fill a tooltip, and the docstring has them."""
    parameters = inspect.signature(function).parameters.values()
    plain = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    function.__signature__ = plain  # type: ignore[attr-defined]
    return function
