"""Brute force and textbook definitions, which share no code with the product."""
