"""The panels of the Prevention page."""
