"""Puts the words and numbers of a report into its language."""
