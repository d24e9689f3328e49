"""The papers' claims, measured on result folders and judged.

`studies/*.yaml` holds the claims as data. `evidence` simulates a paper's experiment from our runs, `interpretations`
does so under each combination of the settings that the paper leaves unstated, and `rules` and `whole_tables` give
the verdicts. `judging` puts these together, and `pages` words the result.
"""
