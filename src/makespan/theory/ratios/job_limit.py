"""Why a proof need only cover instances of a few jobs.

Both lemmas turn a counterexample into another by deleting jobs, so they also hold among instances
of at most `max_jobs`. Jobs of length 0 change no load and no tuple's slack, and are deleted first.
Deleting jobs cannot raise the optimum. Scale it to 1, and let R > 1 be the method's ratio on the
instance. A job x that goes to the least loaded machine starts by (m - x)/m, so

    (*) it ends by 1 + x (m - 1)/m.

Lemma 1 (LPT, LPT-REV). Deleting the jobs shorter than t = (R - 1) m/(m - 1) keeps the makespan.

Every run has a makespan of at least R. By (*), LPT's critical job is at least t, and so are the
jobs that a rerun places first, which are no shorter. The jobs below t therefore come last in every
run and go to the least loaded machine, where they end before R. Without them every other job is
placed as before, and LPT has the same critical job at the same place on its machine. QED

A machine of the optimum holds at most 1/t of the jobs that are left.

Lemma 2 (SLACK). If R > 4/3 - 1/(3m), the 2m longest jobs alone have a makespan of at least R.

Let there be more than 2m jobs. Call the first two tuples in sorted order A and B, and the others
short. At most 2m jobs exceed 1/3, so the jobs of a short tuple, and its slack, are at most 1/3.
Let x end at R. By (*), x > 1/3. Say that x is the i-th job of Y, and X is the other of A and B.
If no short tuple goes before Y, deleting them changes nothing up to x. So let one go before Y.
Then Y's slack is at most 1/3.

1. X goes first of all. Otherwise every slack is at most 1/3. By Lemma 3 the loads then end within
   1/3 of each other, so that R <= 1 + (m - 1)/(3m) = 4/3 - 1/(3m).
2. When x is placed, every load is at least R - x, and at least m - i + 1 machines have no job of
   Y. Suppose that one of those has a short tuple's job. The last that it got started at
   R - x - 1/3 or later, on the least loaded machine, so every load was at least that before Y.
   Y adds up to at least i x + (m - i)(x - 1/3). Then all jobs add up to at least
   (m - i + 1)(R - x) + (i - 1)(R - x - 1/3) + m x - (m - i)/3 = m R - (m - 1)/3 > m, which is
   impossible. So each of those machines has just its one job of X, and the (m - i + 1)-th longest
   job of X, y, is at least R - x.
3. X is B. Otherwise y is job m - i + 1 and x is job m + i, counting from 1. The optimum has at
   most two of the first m + i jobs on a machine, so at most m - i of them have none of the others
   beside them. One of the first m - i + 1 has, which gives 1 >= y + x >= R.
4. Without the short tuples B still goes before A, a job on each machine. At most i - 1 machines
   are then below y. While any is, the next job of A goes to one of them and lifts it to y or more.
   So x starts at y or later, and ends at R or later. QED

Lemma 3. Let the loads be within D of each other. After list scheduling of a tuple, m falling jobs
whose slack is at most D, they still are.

Take a fullest machine. If it got no job, the highest load is as before and the lowest no lower.
Otherwise let its last job x start at s, when every load was at least s. Another machine that gets
a job after x ends at s + x - D or later. If one got a job before x, that was at least x and started
no earlier than the lowest load before the tuple, l. Of the m machines one was still without a job
when x was placed, so s <= l + D, and the other machine again ends at s + x - D or later. That
leaves a machine that gets no job, whose load L is from s to l + D. Then some machine gets two
jobs, and the first of those, z, ends by L. If z comes before x, x <= z <= L - l <= D. If
z comes after x, then L >= s + z >= s + x - D. Either way s + x - L <= D. QED
"""

import math
from fractions import Fraction
from typing import NamedTuple


class RatioClaim(NamedTuple):
    """The claim that a method's ratio is never above `ratio`.

    Attributes:
        method: The heuristic's name.
        machines: How many machines there are.
        max_jobs: The claim is about instances of up to so many jobs. None: of any number.
        ratio: The limit on the method's makespan over the optimum.
        reached: If true, an instance may have exactly this ratio, and a counterexample has a higher
            one. If false, an instance with exactly this ratio is a counterexample too, and the
            ratio must be above 1.
    """

    method: str
    machines: int
    max_jobs: int | None
    ratio: Fraction
    reached: bool

    @property
    def has_no_short_jobs(self) -> bool:
        """Whether Lemma 1 applies: a counterexample may be taken to have no job below its t."""
        return self.method in ("lpt", "lpt-rev")

    @property
    def job_limit(self) -> int | None:
        """A number of jobs that suffices for a counterexample, if there is one at all.

        It is None where no such limit is known.
        """
        by_lemma = None
        if self.has_no_short_jobs:
            by_lemma = self._limit_by_lemma_1()
        elif self.method == "slack":
            by_lemma = self._limit_by_lemma_2()

        if by_lemma is None:
            return self.max_jobs
        if self.max_jobs is None:
            return by_lemma
        return min(by_lemma, self.max_jobs)

    def _limit_by_lemma_1(self) -> int | None:
        """A machine of the optimum holds at most 1/t of the jobs that the lemma leaves."""
        if self.ratio <= 1:
            return None
        m = self.machines
        t = (self.ratio - 1) * m / (m - 1)
        if self.reached:
            # A counterexample's R is above the claimed ratio, so its jobs are longer than this t.
            return m * (math.ceil(1 / t) - 1)
        return m * math.floor(1 / t)

    def _limit_by_lemma_2(self) -> int | None:
        """The lemma applies if every counterexample's R is above Graham's ratio."""
        m = self.machines
        graham = Fraction(4, 3) - Fraction(1, 3 * m)
        if self.ratio > graham:
            return 2 * m
        if self.ratio == graham and self.reached:
            return 2 * m
        return None
