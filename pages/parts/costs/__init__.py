"""The panels of the Lifetime costs page."""
