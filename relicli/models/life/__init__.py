"""`life`, the model of parts that fail once: how many of those still running will fail, and how sure that is."""
