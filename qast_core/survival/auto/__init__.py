"""The default extrapolator: population mortality, plus an excess that fades and one that lasts."""
