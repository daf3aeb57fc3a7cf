import json
from pathlib import Path

import pytest

import makespan


@pytest.fixture
def saved():
    """Saves a plan, and returns its JSON."""

    def saved(plan):
        makespan.save(plan, "plan.json")
        return json.loads(Path("plan.json").read_text())

    return saved


@pytest.fixture
def edited(saved):
    """Saves a plan with other fields at the top, or changed by a function, and returns the path."""

    def edited(plan, change=None, **fields):
        document = saved(plan) | fields
        if change is not None:
            change(document)
        Path("plan.json").write_text(json.dumps(document))
        return "plan.json"

    return edited
