"""The panels of the Time equivalents page."""
