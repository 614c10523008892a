"""Finds a value by its path, and says how it was worked out or why it is not known."""
