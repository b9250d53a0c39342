"""The panels of the League table page."""
