"""A project's league table."""
