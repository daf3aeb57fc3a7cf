"""Filling empty machines, from any plan."""

import random

import numpy as np

import constrained_force
from makespan.model.instance import Instance, Limits
from makespan.search.spread import spread


def test_as_many_machines_get_a_job_as_any_plan_of_that_makespan_has():
    rng = random.Random(51)
    for _ in range(400):
        machines = rng.randint(2, 4)
        instance = Instance(np.array(rng.choices(range(9), k=rng.randint(1, 6))), machines)
        options = {"initial_loads": rng.choices((0, 0, 3, 7, 9, 12), k=machines)}
        instance.limits = Limits.uncounted(np.array(options["initial_loads"]))
        plans = constrained_force.feasible_plans(instance.jobs, machines, options)
        makespans = constrained_force.loads(plans, instance.durations, machines, options).max(1)
        start = instance.plan(rng.choice(plans[makespans <= makespans.min() + 1]).astype(np.int32))
        most = max(len(set(plan)) for plan in plans[makespans <= start.makespan].tolist())
        plan = spread(instance, start)
        assert plan.makespan <= start.makespan
        assert len(set(plan.machine_of)) == most
