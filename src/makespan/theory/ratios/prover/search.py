"""Raises the ratio from 1 until no case has a counterexample.

The cases go by rising number of jobs. A counterexample gives a worse instance, and with it a higher
ratio and a lower limit on the jobs. The search goes on from its case, and at the end comes back to
the earlier ones, whose steps were for a lower ratio. The result does not depend on the threads.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import chain, dropwhile, takewhile

import makespan._core as _core
from makespan.model.errors import defect
from makespan.theory.ratios.methods import MAX_JOBS, METHODS, MethodCase, case_of
from makespan.theory.ratios.prover.draft import Draft
from makespan.theory.ratios.prover.instances import worst_like

_SECONDS_BETWEEN_CALLS = 0.25  # of `on_progress`, while no case ends
# Each pass's limits on the linear programs of a case, and on its jobs per machine. A ratio that is
# too low is far harder to prove for few jobs than to beat with more, so the first passes skip the
# hard cases. They stop at three jobs a machine, as short jobs do a list scheduler little harm.
_PASSES = ((1_000, 3), (30_000, 3), (2**62, MAX_JOBS))


class Search:
    def __init__(
        self, draft: Draft, threads: int, on_progress: Callable[[MethodCase, int], object]
    ):
        """`on_progress` is told the earliest open case, and how many programs have been solved."""
        self._draft, self._threads, self._on_progress = draft, threads, on_progress
        self._programs = 0
        self._running: dict[Future[_core.Outcome], tuple[int, MethodCase, _core.CaseSearch]] = {}

    def run(self) -> int:
        """Completes the draft, and returns how many linear programs that took."""
        with ThreadPoolExecutor(self._threads) as pool:
            try:
                for limits in _PASSES:
                    while found := self._first_counterexample(pool, *limits):
                        self._raise_ratio(found)
            finally:
                self._stop_after(-1)
        return self._programs

    def _raise_ratio(self, jobs: list[int]) -> None:
        before = self._draft.claim
        worse = worst_like(jobs, before.method, before.machines)
        if (worse.ratio, worse.growth is None) <= (before.ratio, before.reached):
            raise defect(f"the jobs {jobs} are no counterexample to {before}")
        self._draft.restart_from(worse)

    def _open_cases(self, per_machine: int) -> Iterator[MethodCase]:
        claim, jobs = self._draft.claim, self._draft.instance.jobs
        limit = min(claim.job_limit or MAX_JOBS, per_machine * claim.machines, MAX_JOBS)
        start = case_of(claim.method, jobs, claim.machines)

        def cases() -> Iterator[MethodCase]:
            for n in range(1, limit + 1):
                yield from METHODS[claim.method](n, claim.machines)

        in_turn = chain(dropwhile(start.__ne__, cases()), takewhile(start.__ne__, cases()))
        return (case for case in in_turn if case.name not in self._draft.refuted)

    def _first_counterexample(
        self, pool: ThreadPoolExecutor, max_programs: int, per_machine: int
    ) -> list[int] | None:
        claim, cases = self._draft.claim, enumerate(self._open_cases(per_machine))
        target = claim.ratio.as_integer_ratio(), claim.reached, claim.has_no_short_jobs
        running, found = self._running, dict[int, list[int]]()
        while True:
            while not found and len(running) < self._threads and (entry := next(cases, None)):
                turn, case = entry
                search = _core.CaseSearch(claim.machines, *target, case.runs, case.conditions)
                running[pool.submit(search.run, max_programs)] = turn, case, search
            if not running:
                return found[min(found)] if found else None
            under_way = sum(search.programs() for _, _, search in running.values())
            self._on_progress(next(iter(running.values()))[1], self._programs + under_way)
            for future in wait(running, _SECONDS_BETWEEN_CALLS, FIRST_COMPLETED).done:
                turn, case, search = running.pop(future)
                self._programs += search.programs()
                if future.result() == _core.Outcome.EXHAUSTED:
                    self._draft.add(case.name, search.steps())
                elif future.result() == _core.Outcome.FOUND:
                    found[turn] = search.counterexample()
                    self._stop_after(turn)

    def _stop_after(self, last: int) -> None:
        for turn, _, search in self._running.values():
            if turn > last:
                search.stop()
