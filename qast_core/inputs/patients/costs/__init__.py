"""Files of costs and prices."""
