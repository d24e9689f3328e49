"""Summaries, comparisons and regression checks, computed from result folders alone."""
