"""The contents of a shard's record."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from makespan.sharding.plan import ShardPlan
from makespan.sharding.problem import WeighedTests

# Each is the same in all jobs of one run of a CI service, also in a job that is tried again.
_RUN_ID_VARIABLES = (
    "MAKESPAN_RUN_ID",
    "GITHUB_RUN_ID",
    "CI_PIPELINE_ID",
    "CIRCLE_WORKFLOW_WORKSPACE_ID",
    "BUILDKITE_BUILD_ID",
    "BUILD_BUILDID",
)
_DIGEST_DIGITS = 16


class RecordState(StrEnum):
    """How far the shard got."""

    LISTED = "listed"  # `makespan shard` printed the names, and cannot know what became of them
    STARTED = "started"  # pytest made the plan, and did not reach the end of its session
    COLLECTED = "collected"  # pytest was asked not to run the tests
    FINISHED = "finished"  # pytest reached the end of its session, perhaps early
    STALE = "stale"  # a later run was to replace this record, and did not get that far


class ShardRecord(NamedTuple):
    """One shard's account of a run.

    Attributes:
        shard: Which shard this is, counted from 1.
        shards: How many there are.
        state: How far this one got.
        run_id: The run of the CI service, or "" if that is not known.
        fingerprint: That of the plan.
        inputs: What the plan was made from besides the tests, to explain why two plans differ.
        plan: The sorted names of each shard's tests. Any shards after the last of these are empty.
        found: How many tests this shard found in the whole suite. Those whose ids may rightly
            differ between processes are left out.
        found_digest: A hash of the ids of those tests.
        selected: This shard's tests as the runner knows them. One name of the plan may stand for
            several of these, as for the cases of a function whose ids differ between processes.
        outcomes: For "passed", "failed" and "skipped", the tests that ended so, once for each run.
        collection_errors: The files or classes that pytest could not collect.
    """

    shard: int
    shards: int
    state: RecordState
    run_id: str
    fingerprint: str
    inputs: Mapping[str, str]
    plan: list[list[str]]
    found: int
    found_digest: str
    selected: list[str]
    outcomes: Mapping[str, list[str]] = {}
    collection_errors: Sequence[str] = ()


def new_record(
    plan: ShardPlan,
    shard: int,
    selected: list[str],
    state: RecordState,
    previous: str,
    found: list[str],
) -> ShardRecord:
    """A record without outcomes.

    `previous` is the fingerprint of the earlier plan, or "". `found` has the ids that every shard
    must have found.
    """
    from importlib.metadata import version  # slow to import, and most runs write no record

    problem = plan.problem
    inputs = {
        "release": version("makespan"),
        "timings": timings_digest(problem.tests),
        "previous": previous,
        "keep": problem.keep,
        "workers": str(problem.workers),
        "gap": str(problem.gap),
        "speeds": ",".join(map(str, problem.speeds or ())),
    }
    return ShardRecord(
        shard=shard,
        shards=problem.shards,
        state=state,
        run_id=current_run_id(),
        fingerprint=plan.fingerprint(),
        inputs=inputs,
        plan=_names_by_shard(plan),
        found=len(found),
        found_digest=_digest_of_ids(found),
        selected=selected,
    )


def _names_by_shard(plan: ShardPlan) -> list[list[str]]:
    names = np.array(plan.problem.tests.names, object)
    by_shard = np.argsort(plan.shard_of, kind="stable")
    ends = np.bincount(plan.shard_of).cumsum()
    parts = np.split(names[by_shard], ends[:-1])
    return [part.tolist() for part in parts]


def _digest_of_ids(ids: list[str]) -> str:
    text = "\0".join(sorted(ids))
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:_DIGEST_DIGITS]


def current_run_id() -> str:
    """The id of the CI service's run, from the environment, or "" if it is not known.

    The first variable that is set counts, so an empty MAKESPAN_RUN_ID hides the others.
    """
    for variable in _RUN_ID_VARIABLES:
        if variable in os.environ:
            return os.environ[variable]
    return ""


def timings_digest(tests: WeighedTests) -> str:
    """A hash of the tests' weights and setups, and of which weights were measured."""
    digest = hashlib.sha256(tests.weights.astype("<i8").tobytes())
    digest.update(tests.is_timed.tobytes())
    for cost, users in tests.setups:
        digest.update(np.append(users, -cost).astype("<i8").tobytes())
    return digest.hexdigest()[:_DIGEST_DIGITS]
