"""The types that hold data once it is read: failure times, gaps, counts, series, tables, and fleets of them."""
