"""The search behind `auto` and `exact`: one driver, a portfolio, and its subsolvers, one a file."""
