"""Checks the names and dimensions of one formula, and turns it into a Term."""
