"""Giving a command a group of options that other commands have too."""

from collections.abc import Callable
from inspect import Parameter, Signature, signature
from typing import Any

__all__ = ["with_options"]

Command = Callable[..., Any]


def with_options(**groups: Command) -> Callable[[Command], Command]:
    """Replace each named parameter by the parameters of the function that makes its value.

    `@with_options(board=board_from)` gives `run(board, ...)` the options of `board_from`.
    """

    def decorate(run: Command) -> Command:
        own = {name: parameter for name, parameter in _parameters(run).items() if name not in groups}
        grouped = {name: _parameters(make) for name, make in groups.items()}

        def command(**values: Any) -> Any:
            made = {
                name: groups[name](**{key: values[key] for key in keys}) for name, keys in grouped.items()
            }
            return run(**made, **{name: values[name] for name in own})

        parameters = [parameter for group in (own, *grouped.values()) for parameter in group.values()]
        command.__dict__["__signature__"] = Signature(parameters)
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        command.__doc__, command.__name__ = run.__doc__, run.__name__
        return command

    return decorate


def _parameters(function: Command) -> dict[str, Parameter]:
    parameters = signature(function, eval_str=True).parameters
    return {name: parameter.replace(kind=Parameter.KEYWORD_ONLY) for name, parameter in parameters.items()}
