"""Writes results: numbers with their units, whole files, spreadsheets and progress."""
