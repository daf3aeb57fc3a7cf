"""Instances, number scaling, results and errors."""
