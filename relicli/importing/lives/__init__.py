"""Life data as people keep it: ages with a status, dates of sale and return, or a Nevada chart."""
