# The public names: the one list, for Python, editors and type checkers alike.

from .analysis.terminations import terminations as terminations
from .api.design import Design as Design
from .api.design import load as load
from .api.families import balun as balun
from .api.families import branchline as branchline
from .api.families import combiner as combiner
from .api.families import connect as connect
from .api.families import coupled_line as coupled_line
from .api.families import coupled_lines as coupled_lines
from .api.families import dc_block as dc_block
from .api.families import decouple as decouple
from .api.families import divider as divider
from .api.families import gysel as gysel
from .api.families import interdigital as interdigital
from .api.families import lumped_coupler as lumped_coupler
from .api.families import quadrature as quadrature
from .api.families import quarter_wave as quarter_wave
from .api.families import ratrace as ratrace
from .api.families import transformer as transformer
from .api.families import wilkinson as wilkinson
from .api.layout import layout as layout
from .base.errors import InputError as InputError
from .base.errors import SimulatorError as SimulatorError
from .base.errors import TlsynthError as TlsynthError
from .circuit import Board as Board
from .circuit import Capacitor as Capacitor
from .circuit import Circuit as Circuit
from .circuit import Inductor as Inductor
from .circuit import Line as Line
from .circuit import Port as Port
from .circuit import Resistor as Resistor
from .circuit import Sweep as Sweep
from .formats.exports import export as export
from .formats.merging import merge as merge
from .lines.laminates import laminate as laminate
from .lines.modes import Modes as Modes
from .tolerance import estimate_yield as estimate_yield
from .verification.validation import validate as validate

__version__: str
