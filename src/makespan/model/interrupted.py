"""The exception for Ctrl-C, which carries a plan and so stands apart from the other errors."""

from makespan.model.schedule import Schedule


class Interrupted(KeyboardInterrupt):
    """Ctrl-C. ``schedule`` is the best plan so far, or None if there was none yet."""

    def __init__(self, schedule: Schedule | None = None) -> None:
        super().__init__(schedule)
        self.schedule = schedule

    def __str__(self) -> str:
        return "interrupted; the best plan so far is in .schedule"
