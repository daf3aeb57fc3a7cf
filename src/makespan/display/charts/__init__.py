"""Pictures, through Matplotlib. Import these modules only once a plot is asked for."""
