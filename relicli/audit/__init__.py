"""The papers' claims: data in studies/*.yaml, measured on result folders, and judged by the rule of their kind."""
