"""Choice surveys."""
