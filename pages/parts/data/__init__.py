"""The panels of the Data upload page."""
