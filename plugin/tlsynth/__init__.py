"""Transmission-line network synthesis, proved in ngspice.

`__init__.pyi` lists the public names. Each is imported when first used, so `import tlsynth` is quick.
"""

import lazy_loader

from tlsynth.base.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
