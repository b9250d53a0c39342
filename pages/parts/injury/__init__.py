"""The panels of the Injury cases page."""
