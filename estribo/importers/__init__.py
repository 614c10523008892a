"""Reads tables of forces and of sections into a design."""
