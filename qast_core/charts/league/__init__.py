"""Charts of a league table, and of comparisons between its rows."""
