"""Plans as files: saving, loading, replaying and checking them."""
