"""Proving a netlist: real ngspice against the solver and the closed form."""
