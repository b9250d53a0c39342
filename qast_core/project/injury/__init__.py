"""A project's injury cases."""
