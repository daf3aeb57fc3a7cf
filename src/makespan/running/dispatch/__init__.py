"""The policy behind `Dispatcher`, with jobs by index. Start reading at `policy`."""
