"""Constraints: checked, then reduced to what the searches take, or solved as a contiguous split."""
