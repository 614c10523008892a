"""Finds the rule packs of a code, reads their declarations and picks the rule that holds for each quantity."""
