"""The search for instances on which a heuristic does worst."""
