"""How a long job tells its caller how far it has come."""

from collections.abc import Callable

# Called with the name of the present stage, and the share of that stage that is done, from 0 to 1.
Progress = Callable[[str, float], None]


def no_progress(stage: str, done: float) -> None:
    """The `Progress` of a caller that does not want to be told."""
