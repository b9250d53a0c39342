"""A project's cohorts."""
