"""The panel that takes a file, asks about it and keeps its draft."""
