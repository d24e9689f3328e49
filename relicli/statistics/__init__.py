"""The textbook statistics of reliability data. They describe a record, and know no model and no file."""
