"""`auto` for a fleet: forecast the total, then share it out among the units."""
