"""Every option that an error or a note suggests works when it is followed."""

import ast
import re
import shlex

import pytest

from tool_samples import SAMPLES

_WITH_VALUE = re.compile(
    r"--(?:decimal|clock|total-row|input-format|count-column) (?:'[^']*'|[\w:]+)"
    r"|--duration-column \d+|--(?:no-)?header"
)
_CHOICES = re.compile(
    r"(?:(?:columns|lists) (.*) could each|to read (.*) anyway|, not (.*); to change)"
    r".* (--[\w-]+)$"
)


def suggestions(messages):
    """The flags that these messages spell out, or whose values they list."""
    for line in messages.splitlines():
        if choices := _CHOICES.search(line):
            for value in re.findall(r"'[^']*'|\d+", "".join(choices.groups("")[:3])):
                yield [choices[4], str(ast.literal_eval(value))]
        else:
            yield from map(shlex.split, _WITH_VALUE.findall(line))


@pytest.mark.parametrize(
    "text",
    [
        "job,time,cost\na,1,2\n",
        "job,time,Time\na,1,2\n",
        "a,1,2\nb,4,4\n",
        "file  sum_len  max_len\na     900      10\n",
        "job,retries,id\na,1,7\n",
        "job,time\na,1700000000\nb,1700000100\n",
        "job,start,end,x\na,2024-01-01 09:00,2024-01-01 10:00,5\n",
        "job,plan start,plan end,real start,real end\na,1,2,3,5\n",
        "job,start,end\na,09:00,10:00\n",
        "job,start,end,duration\na,2024-01-01,2024-01-02,5\n",
        "job,number of copies,time\na,2,5\n",
        "id,file,time\nx,a.rb,1\ny,a.rb,2\n",
        "job,opened,closed\na,2024-01-01,2024-01-03\n",
        "a,2024-01-01 09:00,2024-01-01 10:00\n",
        "501|a|00:10:00\n501.batch|batch|00:10:00\n",
        "1,5\n2,7\n",
        "1,500\n2,700\n",
        "1 500\n2 700\n",
        "a;1,234\nb;20\n",
        "a\t1.234\nb\t20\n",
        "a,1:30\nb,2:00\n",
        "a,1:30\nb,1:02:00\n",
        "a,1\nb,2\nTotal,3\n",
        "a,1\nb,2\nc,3\n",
        "a/x,1\na,2\nb,9\n",
        "foo\n1\n2\n",
        "2\n5\n1 2 3\n",
        '{"done": [{"name": "a", "time": 1}], "more": {"todo": [{"name": "b", "time": 2}]}}',
        '[{"name": "a", "cpu": {"time": 1}, "wall": {"time": 2}}]',
        '[{"name": "a", "time": 1, "log": {"size": 2}}]',
        *(SAMPLES[form][0] for form in ("du", "junit", "csv")),
    ],
)
def test_a_hint_works_when_followed(run, save, text):
    command = ["solve", save(text), "-m", "2"]
    hints = list(suggestions(run(command, None).stderr))
    assert hints
    for flags in hints:
        run(command + flags)


@pytest.mark.parametrize(
    "text", ["job,owner\na,ann\n", "foo\nbar\n2\n", '{"config": {"a": 1}, "errors": []}']
)
def test_no_hint_is_given_where_none_would_work(run, save, text):
    assert "--" not in run(["solve", save(text), "-m", "2"], 2).stderr
