"""The rules that a caller can give, one a file, and their registry.

A rule's file has two halves. Its `Rule` checks the argument, lowers it to the solver's primitives
and gives its share of a load. Its `Form` says how the value is saved, read back and typed as a
flag. A new rule is listed here, and gets a keyword in `api` and a second opinion in `checker`.
"""

import operator
from collections.abc import Mapping

from makespan.constraints.apart import Apart, ApartForm
from makespan.constraints.contiguous import Contiguous, ContiguousForm
from makespan.constraints.deadline import DeadlineForm
from makespan.constraints.eligible import Eligible, EligibleForm
from makespan.constraints.equal_counts import EqualCounts, EqualCountsForm
from makespan.constraints.form import Form
from makespan.constraints.initial_loads import InitialLoads, InitialLoadsForm
from makespan.constraints.level import Level, LevelForm
from makespan.constraints.max_jobs import MaxJobs, MaxJobsForm
from makespan.constraints.pinned import Pinned, PinnedForm
from makespan.constraints.previous import MaxMovesForm, MoveCostsForm, Previous, PreviousForm
from makespan.constraints.resources import ResourceLimits, ResourcesForm
from makespan.constraints.rule import Rule
from makespan.constraints.setups import SetupCosts, SetupsForm
from makespan.constraints.speeds import MachineSpeeds, SpeedsForm
from makespan.constraints.together import Together, TogetherForm
from makespan.constraints.values import Rules
from makespan.model.workload import Workload

# Rules are lowered in this order, so a later one can tighten what an earlier one has set.
RULES: tuple[type[Rule], ...] = (
    MaxJobs,
    EqualCounts,
    InitialLoads,
    MachineSpeeds,
    ResourceLimits,
    SetupCosts,
    Pinned,
    Eligible,
    Together,
    Apart,
    Previous,
    Level,
    Contiguous,
)
# In the order of --help and of a CSV plan's columns. A flag may depend on the ones before it.
FLAG_ORDER: tuple[type[Form[object]], ...] = (
    DeadlineForm,
    SpeedsForm,
    InitialLoadsForm,
    MaxJobsForm,
    EqualCountsForm,
    ContiguousForm,
    ResourcesForm,
    PinnedForm,
    EligibleForm,
    TogetherForm,
    ApartForm,
    SetupsForm,
    PreviousForm,
    MoveCostsForm,
    MaxMovesForm,
    LevelForm,
)

# For each keyword, the place in RULES of the rule that reads it.
_PLACES = {
    argument: place
    for place, rule in enumerate(RULES)
    for argument in (rule.argument, *rule.further_arguments)
}
_DEFAULTS = {argument: RULES[place].default for argument, place in _PLACES.items()}
_FORM_OF = {form.argument: form for form in FLAG_ORDER}
# By keyword, in the order in which a JSON plan lists them.
FORMS = {argument: _FORM_OF[argument] for argument in (*_PLACES, "deadline")}


def checked_rules(
    workload: Workload, machines: int | None, arguments: Mapping[str, object]
) -> list[Rule]:
    """The rules that `arguments` give, in force or not. `machines` is None if it is to be found."""
    # Most calls have no rules, and this finds that out without a loop in Python.
    defaults = map(_DEFAULTS.get, arguments)
    if all(map(operator.is_, arguments.values(), defaults)):
        return []
    given = [_PLACES[name] for name, value in arguments.items() if value is not _DEFAULTS[name]]
    return [RULES[place](arguments, workload, machines) for place in sorted(set(given))]


def forms_of(rules: Rules) -> list[Form[object]]:
    """Each of the rules in its form, in the order of a JSON plan."""
    return [form(rules[argument]) for argument, form in FORMS.items() if argument in rules]


def forms_in_flag_order(rules: Rules) -> list[Form[object]]:
    """The form of each of these rules, in the order of their flags."""
    return [form(rules[form.argument]) for form in FLAG_ORDER if form.argument in rules]


def load_rules(rules: Rules) -> Rules:
    """The rules among these that count toward a load."""
    arguments = [rule.argument for rule in RULES if rule.changes_loads]
    return {argument: rules[argument] for argument in arguments if argument in rules}


def limiting_rules(rules: Rules) -> Rules:
    """The rules among these that decide which makespans a given number of machines can have."""
    limits = [form for form in forms_of(rules) if form.limits_plans]
    arguments = {argument for form in limits for argument in (form.argument, *form.refers_to)}
    arguments.discard("deadline")
    return {argument: value for argument, value in rules.items() if argument in arguments}
