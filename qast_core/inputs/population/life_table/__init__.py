"""Life tables as their publishers save them."""
