"""Reads a design file and checks its facts against one compiled code."""
