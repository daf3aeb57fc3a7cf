"""Raises the ratio from 1 until no case has a counterexample.

The cases go by rising number of jobs. A counterexample gives a worse instance, and with it a higher
ratio and a lower limit on the jobs. The search goes on from its case, and at the end comes back to
the earlier ones, whose steps were for a lower ratio.

Each case is searched in C++, in a thread of its own. Where several have a counterexample, the one
whose turn came first counts, so the result does not depend on the threads.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import chain, dropwhile, islice, takewhile
from typing import NamedTuple

import makespan._core as _core
from makespan.model.errors import defect
from makespan.theory.ratios.methods import MAX_JOBS, MethodCase, case_of, cases_up_to
from makespan.theory.ratios.prover.draft import ProofDraft
from makespan.theory.ratios.prover.instances import worst_like


class _SearchPass(NamedTuple):
    """The limits of one pass over the cases.

    Attributes:
        max_programs: A case is left open after about so many linear programs.
        jobs_per_machine: A case with more jobs than this is skipped.
    """

    max_programs: int
    jobs_per_machine: int


# A ratio that is too low is far harder to prove for few jobs than to beat with more, so the first
# passes skip the hard cases. They stop at three jobs a machine, as short jobs do a list scheduler
# little harm. The last pass has no limits.
_PASSES = (
    _SearchPass(max_programs=1_000, jobs_per_machine=3),
    _SearchPass(max_programs=30_000, jobs_per_machine=3),
    _SearchPass(max_programs=2**62, jobs_per_machine=MAX_JOBS),
)
_SECONDS_BETWEEN_CALLS = 0.25  # of `on_progress`, while no case ends


class _RunningCase(NamedTuple):
    """A case that a thread is searching. `turn` counts the cases in the order of their start."""

    turn: int
    case: MethodCase
    search: "_core.CaseSearch"  # in quotes, so that the verifier can be loaded without it


class RatioSearch:
    """Completes a draft.

    `on_progress` is told the earliest open case, and how many linear programs have been solved.
    """

    def __init__(
        self, draft: ProofDraft, threads: int, on_progress: Callable[[MethodCase, int], object]
    ) -> None:
        self._draft = draft
        self._threads = threads
        self._on_progress = on_progress
        self._programs = 0  # of the searches that have ended
        self._running: dict[Future[_core.Outcome], _RunningCase] = {}

    def run(self) -> int:
        """Refute every case, and return how many linear programs that took."""
        with ThreadPoolExecutor(self._threads) as pool:
            try:
                for limits in _PASSES:
                    self._run_pass(pool, limits)
            finally:
                # After an error or Ctrl-C, the pool would otherwise wait for these to end.
                for running in self._running.values():
                    running.search.stop()
        return self._programs

    def _run_pass(self, pool: ThreadPoolExecutor, limits: _SearchPass) -> None:
        while True:
            counterexample = self._first_counterexample(pool, limits)
            if counterexample is None:
                return
            self._raise_ratio(counterexample)

    def _raise_ratio(self, counterexample: list[int]) -> None:
        claim = self._draft.claim
        worse = worst_like(counterexample, claim.method, claim.machines)
        is_higher = worse.ratio > claim.ratio
        is_newly_reached = worse.ratio == claim.ratio and worse.growth is None and not claim.reached
        if not is_higher and not is_newly_reached:
            raise defect(f"the jobs {counterexample} are no counterexample to {claim}")
        self._draft.restart_from(worse)

    def _first_counterexample(
        self, pool: ThreadPoolExecutor, limits: _SearchPass
    ) -> list[int] | None:
        """Search the open cases in turn until one has a counterexample, and keep those refuted."""
        waiting = enumerate(self._open_cases(limits.jobs_per_machine))
        found: dict[int, list[int]] = {}  # the counterexamples, by turn
        while True:
            if not found:
                idle_threads = self._threads - len(self._running)
                for turn, case in islice(waiting, idle_threads):
                    self._start(pool, turn, case, limits.max_programs)
            if not self._running:
                break
            self._report()
            ended, _ = wait(self._running, _SECONDS_BETWEEN_CALLS, FIRST_COMPLETED)
            for future in ended:
                self._collect(future, found)

        if not found:
            return None
        return found[min(found)]

    def _open_cases(self, jobs_per_machine: int) -> Iterator[MethodCase]:
        """The cases that are not yet refuted: from that of the worst instance on, then the rest."""
        claim = self._draft.claim
        method = claim.method
        m = claim.machines
        max_jobs = min(jobs_per_machine * m, MAX_JOBS)
        if claim.job_limit:
            max_jobs = min(max_jobs, claim.job_limit)
        start = case_of(method, self._draft.instance.jobs, m)

        def is_not_start(case: MethodCase) -> bool:
            return case != start

        # SLACK can have too many cases to hold in a list, so they are generated twice.
        from_start = dropwhile(is_not_start, cases_up_to(method, max_jobs, m))
        before_start = takewhile(is_not_start, cases_up_to(method, max_jobs, m))
        for case in chain(from_start, before_start):
            if case.name not in self._draft.refuted:
                yield case

    def _start(
        self, pool: ThreadPoolExecutor, turn: int, case: MethodCase, max_programs: int
    ) -> None:
        claim = self._draft.claim
        search = _core.CaseSearch(
            claim.machines,
            claim.ratio.as_integer_ratio(),
            claim.reached,
            claim.has_no_short_jobs,
            case.runs,
            case.conditions,
        )
        future = pool.submit(search.run, max_programs)
        self._running[future] = _RunningCase(turn, case, search)

    def _collect(self, future: Future[_core.Outcome], found: dict[int, list[int]]) -> None:
        """Take a search's result. One that was stopped or hit its limit leaves its case open."""
        ended = self._running.pop(future)
        self._programs += ended.search.programs()
        outcome = future.result()
        if outcome == _core.Outcome.EXHAUSTED:
            self._draft.add(ended.case.name, ended.search.steps())
        elif outcome == _core.Outcome.FOUND:
            found[ended.turn] = ended.search.counterexample()
            # Earlier cases run on, as a counterexample of theirs would count instead.
            for running in self._running.values():
                if running.turn > ended.turn:
                    running.search.stop()

    def _report(self) -> None:
        under_way = list(self._running.values())
        programs = self._programs + sum(running.search.programs() for running in under_way)
        self._on_progress(under_way[0].case, programs)
