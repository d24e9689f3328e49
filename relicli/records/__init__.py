"""From a table and the keys of a `dataset` to records, with what was read and what is in doubt."""
