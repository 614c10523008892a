"""Compares one design under several codes, and finds the clauses that make the difference."""
