"""The patient file."""
