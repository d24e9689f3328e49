"""What the record says about the past: its trend, its power law and its mean cumulative function."""
