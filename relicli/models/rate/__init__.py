"""`rate`, the model of repairable records: forecast the rate that all units share, then each unit's part of it."""
