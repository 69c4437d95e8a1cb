"""The errors a caller may want to catch."""

from typing import Any

from bikp.support.wording import for_caller


class _Worded(Exception):
    """Its message names flags only at the command line."""

    def __init__(self, *parts: Any) -> None:
        super().__init__(*(for_caller(part) if isinstance(part, str) else part for part in parts))


class InputError(_Worded, ValueError):
    """The input is not a valid problem, file or setting. The message names the cause."""


class Infeasible(InputError):
    """No choice of items obeys all the rules. `conflict` names some that cannot hold together.

    `minimal` is True if it is proved that without any one of those the rest can.
    """

    def __init__(self, message: str, conflict: tuple[str, ...] = (), minimal: bool = False) -> None:
        super().__init__(message)
        self.conflict, self.minimal = conflict, minimal


class InputWarning(_Worded, UserWarning):
    """The input was accepted, but on an assumption that its owner should check."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solver. `result` is what it had found."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)


class SearchTooLarge(MemoryError):
    """A search reached its memory limit. `result` is what it had found."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(for_caller(message))  # As a `_Worded` too, a MemoryError could not be unpickled.
        self.result = result
