"""The panels of the Quality of life page."""
