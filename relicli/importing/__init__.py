"""From a table and the keys of a `dataset` to records, with notes and warnings on how it was read."""
