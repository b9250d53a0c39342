"""Files of injury cases, their norms, and regulatory options."""
