"""One module for each command. Each has a Click command called `command`."""
