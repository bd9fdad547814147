"""The synthesis functions, each giving a `Design` where the layers below give its bare record."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import ParamSpec

from tlsynth.api.design import Design, as_design
from tlsynth.design import DesignRecord
from tlsynth.synthesis import compose, couplers, decoupling, dividers, multiconductor, transformers

Arguments = ParamSpec("Arguments")


def _public(synthesise: Callable[Arguments, DesignRecord]) -> Callable[Arguments, Design]:
    @wraps(synthesise)
    def function(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Design:
        return as_design(synthesise(*arguments, **keywords))

    function.__module__ = __name__  # so that pickle finds this function, and not the one inside
    function.__annotations__ = {**synthesise.__annotations__, "return": Design}
    function.__dict__["__signature__"] = signature(synthesise).replace(return_annotation=Design)
    return function


decouple = _public(decoupling.decouple)

branchline = _public(couplers.branchline)
ratrace = _public(couplers.ratrace)
coupled_line = _public(couplers.coupled_line)
lumped_coupler = _public(couplers.lumped_coupler)
quadrature = _public(couplers.quadrature)

wilkinson = _public(dividers.wilkinson)
gysel = _public(dividers.gysel)
divider = _public(dividers.divider)
combiner = _public(dividers.combiner)

transformer = _public(transformers.transformer)
balun = _public(transformers.balun)
quarter_wave = _public(transformers.quarter_wave)

coupled_lines = _public(multiconductor.coupled_lines)
interdigital = _public(multiconductor.interdigital)
dc_block = _public(multiconductor.dc_block)

connect = _public(compose.connect)
