"""The feeder, with simulated workers that look ahead and build fixtures as pytest-xdist's do."""

import random
from collections import Counter
from itertools import accumulate

import pytest

from pytest_makespan.dispatch.chunks import cut_into_chunks
from pytest_makespan.dispatch.feeding import Feeder
from pytest_makespan.dispatch.run_order import RunOrder, SessionFixture

SECOND = 10**6


def run_order(files, fixture=0.0, tied=(), session=(), is_timed=True):
    """`files` has the seconds of each file's tests, and every file has a fixture."""
    work = [round(seconds * SECOND) for tests in files for seconds in tests]
    starts = [0, *accumulate(map(len, files))][:-1]
    positions = range(len(work))
    cost = round(fixture * SECOND)
    builds = [cost if position in starts else 0 for position in positions]
    return RunOrder(
        items=list(positions),
        is_timed=[is_timed] * len(work),
        is_tied=[position in tied for position in positions],
        tests_before=[0, *accumulate(work)],
        fixtures_before=[0, *accumulate(builds)],
        entry_costs=[cost - build for build in builds],
        scope_starts=starts,
        session_fixtures=[SessionFixture(round(s * SECOND), users) for s, users in session],
    )


class Worker:
    def __init__(self, lane):
        self.lane = lane
        self.queue = []
        self.ran = []
        self.busy_until = None
        self.seconds = 0


class Simulation:
    """A worker dies in a test as often as `crashes` says, and that test then runs again."""

    def __init__(self, order, workers, actual=None, crashes=(), restart_seconds=1.0):
        self.order = order
        self.actual = actual
        self.crashes = Counter(crashes)
        self.restart_seconds = restart_seconds
        self.feeder = Feeder(order, workers)
        self.now = 0.0
        self.workers = []
        self.restarts = []
        self.add_workers(workers)
        while self.step():
            pass

    def add_workers(self, count):
        new = [Worker(self.feeder.add_lane(self.now)) for _ in range(count)]
        self.workers += new
        for worker in new:
            self.feeder.start(worker.lane, self.now)
        for worker in new:
            self.feed(worker)

    def feed(self, worker):
        was_closed = worker.lane.is_closed
        sent = self.feeder.top_up(worker.lane, self.now)
        assert not (was_closed and sent)
        worker.queue += sent
        assert len(worker.queue) >= 2 or worker.lane.is_closed, "it would wait for ever"
        if worker.queue:
            worker.seconds = self.seconds_of(worker.queue[0], worker.ran)
            worker.busy_until = self.now + worker.seconds
        else:
            assert self.feeder.remove_lane(worker.lane) is None

    def seconds_of(self, position, ran):
        order = self.order
        work = order.test_work(position, position + 1)
        if self.actual:
            work = self.actual[position] * SECOND
        if not ran or self.file_of(ran[-1]) != self.file_of(position):
            work += order.work(position, position + 1) - order.test_work(position, position + 1)
        for cost, users in order.session_fixtures:
            if position in users and set(users).isdisjoint(ran):
                work += cost
        return work / SECOND

    def file_of(self, position):
        return sum(start <= position for start in self.order.scope_starts)

    def step(self):
        busy = [worker for worker in self.workers if worker.busy_until is not None]
        worker = min(busy, key=lambda worker: worker.busy_until, default=None)
        if self.restarts and (worker is None or self.restarts[0] < worker.busy_until):
            self.now = self.restarts.pop(0)
            self.add_workers(1)
        elif worker is None:
            return False
        else:
            self.end_test(worker)
        return True

    def end_test(self, worker):
        self.now = worker.busy_until
        worker.busy_until = None
        position = worker.queue.pop(0)
        if self.crashes[position]:
            self.crashes[position] -= 1
            assert self.feeder.remove_lane(worker.lane) == position
            self.feeder.run_again(position)
            self.restarts.append(self.now + self.restart_seconds)
            return
        worker.ran.append(position)
        self.feeder.finish_test(worker.lane, worker.seconds, self.now)
        self.feed(worker)


def random_order(generator):
    files = []
    for _ in range(generator.randint(1, 8)):
        scale = generator.choice([0.001, 0.03, 1])
        files.append([scale * generator.uniform(0.1, 3) for _ in range(generator.randint(1, 12))])
    count = sum(map(len, files))
    tied = {position for position in range(1, count) if generator.random() < 0.2}
    session = []
    for _ in range(generator.randint(0, 2)):
        users = generator.sample(range(count), generator.randint(1, count))
        session.append((generator.choice([0.01, 2]), sorted(users)))
    return run_order(files, generator.choice([0, 0.1, 5]), tied, session, generator.random() < 0.8)


@pytest.mark.parametrize("seed", [0, *(pytest.param(s, marks=pytest.mark.long) for s in (1, 2, 3))])
def test_each_test_runs_once_and_ties_hold_whatever_the_times_and_crashes(seed):
    generator = random.Random(seed)
    for _ in range(300 if seed else 40):
        order = random_order(generator)
        positions = range(len(order))
        actual = [generator.lognormvariate(-3, 2) for _ in positions]
        crashes = generator.choices(positions, k=generator.choice([0, 1, 10]))
        workers = generator.randint(1, 6)
        run = Simulation(order, workers, actual, crashes, generator.choice([0, 1, 1000]))

        assert sorted(test for worker in run.workers for test in worker.ran) == list(positions)
        assert run.feeder.unsent == 0
        for worker in run.workers:
            for place, test in enumerate(worker.ran):
                if order.is_tied[test] and test not in crashes:
                    assert place > 0
                    assert worker.ran[place - 1] == test - 1


def test_chunks_cover_the_order_and_part_no_ties():
    generator = random.Random(0)
    for _ in range(200):
        order = random_order(generator)
        chunks = cut_into_chunks(order, generator.randint(1, 9))
        assert [position for chunk in chunks for position in chunk] == list(range(len(order)))
        assert not any(order.is_tied[chunk[0]] for chunk in chunks)


def test_long_tests_at_the_end_of_the_suite_start_first():
    run = Simulation(run_order([[0.1] * 20] * 4 + [[4, 4]]), 4)
    assert run.now < 4.3
    assert {80, 81} < {worker.ran[0] for worker in run.workers}


def test_the_quickest_tests_are_not_all_left_to_the_end():
    run = Simulation(run_order([[1]] * 12 + [[0.001] * 50] * 12), 2)
    for worker in run.workers:
        long_places = [place for place, test in enumerate(worker.ran) if test < 12]
        assert long_places[-1] > len(worker.ran) / 2
    assert run.now == pytest.approx(6.3, abs=0.05)


def test_a_costly_module_fixture_is_built_once():
    run = Simulation(run_order([[1, 0.1, 0.1, 0.5]] * 6, fixture=2), 3)
    assert run.now == pytest.approx(2 * 3.7)


def test_one_long_file_is_shared_in_spite_of_its_fixture():
    run = Simulation(run_order([[0.5] * 60], fixture=5), 6)
    assert run.now == pytest.approx(5 + 5)


def test_a_costly_session_fixture_is_built_by_few_workers():
    users = list(range(0, 40, 10))
    run = Simulation(run_order([[0.1] * 10] * 4 + [[1]] * 30, session=[(6, users)]), 4)
    builders = [worker for worker in run.workers if set(users) & set(worker.ran)]
    assert len(builders) == 1
    assert run.now < 10.6


def test_a_file_that_is_far_slower_than_its_timings_is_shared_out():
    order = run_order([[0.1] * 20] * 4, fixture=0.1)
    run = Simulation(order, 4, actual=[1.0] * 20 + [0.1] * 60)
    assert run.now < 8  # the slow file alone takes 20


def test_few_tests_are_sent_ahead():
    feeder = Feeder(run_order([[0.000001] * 1000]), 1)
    assert 2 < len(feeder.top_up(feeder.add_lane(0), 0)) < 40
