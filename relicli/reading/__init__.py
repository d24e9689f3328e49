"""From bytes to a table of typed columns, with line numbers. Knows nothing about failures."""
