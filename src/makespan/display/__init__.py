"""Plans for people to look at: tables, charts and progress."""
