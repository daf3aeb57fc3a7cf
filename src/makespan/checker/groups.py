"""Groups of jobs, as `together`, `apart` and `setups` name them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from makespan.checker.arrays import distinct, distinct_pairs
from makespan.checker.fixed_point import Array


@dataclass(frozen=True)
class JobGroups:
    """Which jobs are in which groups. A job may be in several, and a group may be empty.

    Membership k says that `jobs[k]` is in `groups[k]`. No membership occurs twice, and they are in
    the order of their jobs.
    """

    job_count: int  # of the whole instance
    labels: Sequence[str]  # what messages call each group
    jobs: Array
    groups: Array

    @classmethod
    def of(
        cls, members: Sequence[Collection[int]], job_count: int, labels: Sequence[str] = ()
    ) -> "JobGroups":
        """The groups that have these members. Groups without labels are numbered from 1."""
        count = len(members)
        sizes = np.fromiter(map(len, members), np.intp, count)
        listed_jobs = np.fromiter(chain.from_iterable(members), np.int64)
        listed_groups = np.repeat(np.arange(count), sizes)
        jobs, groups = distinct_pairs(listed_jobs, listed_groups)
        if not labels:
            labels = [str(number) for number in range(1, count + 1)]
        return cls(job_count, labels, jobs, groups)

    @property
    def overlap(self) -> bool:
        """Whether some job is in two groups."""
        return bool(np.any(np.diff(self.jobs) == 0))

    def memberships(self) -> Iterator[tuple[int, int]]:
        """Each pair of a job and a group that it is in."""
        return zip(self.jobs.tolist(), self.groups.tolist(), strict=True)

    def first_members(self) -> Array:
        """For each membership, the first job of its group."""
        first = np.full(len(self.labels), self.job_count)
        np.minimum.at(first, self.groups, self.jobs)
        return np.asarray(first[self.groups])

    def groups_of_each(self) -> list[tuple[int, ...]]:
        """For each job, the groups that it is in."""
        found: list[tuple[int, ...]] = [()] * self.job_count
        for job, group in self.memberships():
            found[job] += (group,)
        return found

    def label_of_each(self) -> list[str]:
        """For each job, the label of its last group, or "" if it is in none."""
        found = [""] * self.job_count
        for job, group in self.memberships():
            found[job] = self.labels[group]
        return found

    def representatives(self) -> Array:
        """For each job, the first job that a chain of groups links it to. That may be itself."""
        if self.overlap:
            return self._representatives_of_chains()
        first = np.arange(self.job_count)
        first[self.jobs] = self.first_members()
        return first

    def _representatives_of_chains(self) -> Array:
        """The representatives by union and find, where a job points to an earlier linked one."""
        parent = list(range(self.job_count))

        def find(job: int) -> int:
            while parent[job] != job:
                parent[job] = parent[parent[job]]
                job = parent[job]
            return job

        links = zip(self.jobs.tolist(), self.first_members().tolist(), strict=True)
        for job, first in links:
            earlier, later = sorted((find(job), find(first)))
            parent[later] = earlier
        return np.array([find(job) for job in range(self.job_count)])

    def merged(self) -> "JobGroups":
        """These groups, with any that share a job made one, under the label of one of them."""
        if not self.overlap:
            return self
        jobs = distinct(self.jobs)
        first = self.representatives()[jobs]
        return JobGroups(self.job_count, self.label_of_each(), jobs, first)

    def reordered(self, place_of: Array) -> "JobGroups":
        """The same groups, where job j has become job `place_of[j]`."""
        jobs = place_of[self.jobs]
        order = np.argsort(jobs, kind="stable")
        return JobGroups(self.job_count, self.labels, jobs[order], self.groups[order])


def labels_of(groups: object) -> Sequence[str]:
    """A list of groups or of setups may bring labels along, as an attribute."""
    labels: Sequence[str] | None = getattr(groups, "labels", None)
    return labels or ()
