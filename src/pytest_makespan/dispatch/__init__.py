"""Schedules pytest-xdist's workers by the timings.

Only the workers collect, so one of them describes the suite (`describing`) as a `RunOrder`, and
sends that to the controller (`worker`, `channel`). There `chunks` cuts it into jobs, `feeding`
decides which tests each worker gets and when, and `scheduler` speaks pytest-xdist's protocol.
`controller` has the hooks.

The *dispatcher* is the policy of `makespan.running.dispatch`, which hands jobs to machines as they
come free; `early_policy` adapts it. A *lane* is the controller's account of one worker (`lane`).

The timings only ever steer. Whatever they say, each test is sent to one worker, once.
"""
