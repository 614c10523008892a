"""The `estribo` command line."""
