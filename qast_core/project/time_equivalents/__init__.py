"""A project's time equivalents."""
