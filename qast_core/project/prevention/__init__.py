"""A project's prevention scenarios."""
