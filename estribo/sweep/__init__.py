"""Runs a design over ranges of its inputs, and draws design charts."""
