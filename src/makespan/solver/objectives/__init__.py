"""What can be minimised. Each objective only puts questions to the search."""
