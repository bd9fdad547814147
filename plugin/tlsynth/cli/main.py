"""The `tlsynth` program: it imports only the command that was asked for, and reports errors in one line."""

import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Annotated, Any

import typer

from tlsynth.base.errors import InputError, TlsynthError, UnreadableOption
from tlsynth.base.escaping import visible
from tlsynth.base.version import __version__
from tlsynth.cli.flag_names import use_flags_of, with_flags

__all__ = ["main"]

# Each command's module, function and line of help.
COMMANDS = {
    "decouple": ("decouple", "decouple", "Match and decouple an antenna array."),
    "branchline": ("couplers", "branchline", "Branch-line quadrature coupler."),
    "ratrace": ("couplers", "ratrace", "Rat-race 180-degree coupler."),
    "coupled-line": ("couplers", "coupled_line", "Coupled-line coupler."),
    "lumped-coupler": ("couplers", "lumped_coupler", "Coupler of capacitors and stubs."),
    "quadrature": ("couplers", "quadrature", "Lumped 90-degree coupler."),
    "interdigital": ("multiconductor", "interdigital", "Interdigital or Lange coupler on a board."),
    "wilkinson": ("dividers", "wilkinson", "Wilkinson divider."),
    "gysel": ("dividers", "gysel", "Gysel divider."),
    "divider": ("dividers", "divider", "Line-transformer divider."),
    "combiner": ("dividers", "combiner", "180-degree line combiner."),
    "transformer": ("transformers", "transformer", "Guanella or Ruthroff line transformer."),
    "balun": ("transformers", "balun", "Line or half-wave balun."),
    "quarter-wave": ("transformers", "quarter_wave", "Quarter-wave transformer."),
    "dc-block": ("multiconductor", "dc_block", "Interdigital DC block on a board."),
    "lines": ("multiconductor", "lines", "Any n coupled lines."),
    "terminations": ("multiconductor", "terminations", "Best terminations of coupled lines."),
    "layout": ("layout", "layout", "Draw and tune the copper, and write a board that can be ordered."),
    "inspect": ("inspect", "inspect", "Read and describe a file of S-parameters."),
    "merge": ("merge", "merge", "Join two-port measurements into one array file."),
    "validate": ("validate", "validate", "Check a design or a netlist in ngspice."),
    "export": ("export", "export", "Write a design for another tool."),
    "report": ("report", "report", "Write the HTML report of a saved design."),
    "yield": ("tolerance", "yield_command", "Estimate yield under tolerances."),
    "doctor": ("doctor", "doctor", "Check the installation."),
    "demo": ("demo", "demo", "Take the sample array to a tuned board."),
}

_BAD_INPUT, _NOT_FINISHED, _BUG, _INTERRUPTED, _PIPE_CLOSED = 2, 3, 70, 130, 141
_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    for setting in _THREAD_SETTINGS:  # the matrices are small, and threads only slow them down
        os.environ.setdefault(setting, "1")
    try:
        status = _application(words[0])(words, prog_name="tlsynth", standalone_mode=False)
        sys.stdout.flush()
        return status if isinstance(status, int) else 0
    except (InputError, UnreadableOption) as error:
        return _fail(str(error), _BAD_INPUT)
    except TlsynthError as error:
        return _fail(str(error), _NOT_FINISHED)
    except MemoryError:
        return _fail("out of memory; use fewer sweep points or ports", _BAD_INPUT)
    except (KeyboardInterrupt, typer.Abort):
        return _fail("interrupted", _INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit fails too
        return _PIPE_CLOSED
    except Exception as error:
        if hasattr(error, "format_message"):  # a usage error; its class is private in some Typer versions
            return _fail(error.format_message(), _BAD_INPUT)
        if os.environ.get("TLSYNTH_TRACEBACK"):
            raise
        if isinstance(error, OSError):
            return _fail(str(error), _BAD_INPUT)
        return _fail(f"a bug: {type(error).__name__}: {error} (TLSYNTH_TRACEBACK=1 shows where)", _BUG)


def _fail(message: str, status: int) -> int:
    print(f"tlsynth: {visible(with_flags(message))}", file=sys.stderr)
    return status


def _application(asked: str) -> Callable[..., object]:
    application = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    application.callback(invoke_without_command=True)(_program)
    for name, (module, function, summary) in COMMANDS.items():
        if name == asked:
            application.command(name)(getattr(import_module(f"tlsynth.cli.{module}"), function))
        elif asked not in COMMANDS:
            application.command(name, help=summary)(_misplaced)
    group: Any = typer.main.get_command(application)
    use_flags_of(group.commands[asked].params if asked in COMMANDS else [])
    return group


def _program(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Synthesise transmission-line networks, and prove their netlists in ngspice.

    Exit status: 0 done; 1 ngspice disagrees or the specification was not met; 2 bad input; 3 ngspice is
    missing, or it or a worker did not finish.
    """
    if version:
        print(f"tlsynth {__version__}")
        raise typer.Exit


def _misplaced() -> None:
    raise InputError("the command must be the first word, as in: tlsynth demo -o out")
