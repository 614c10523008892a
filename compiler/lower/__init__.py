"""Turns a Term into a sympy expression, and that into the source of a numpy function."""
