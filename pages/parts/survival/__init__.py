"""The panels of the Survival extrapolation page."""
