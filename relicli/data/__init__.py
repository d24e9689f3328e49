"""From a record to what a model learns from; and the bundled and generated datasets."""
