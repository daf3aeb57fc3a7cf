"""Which column holds the durations: what was chosen is said, and real doubt is asked about."""

import datetime
import json

import openpyxl
import pytest

import makespan
from makespan import InputError


@pytest.mark.parametrize(
    ("heading", "rival"),
    [
        ("end-to-end time", "retries"),
        ("unitTestTime", "attempt"),
        ("index size", "priority"),
        ("time to finish", "finish time"),
        ("burst", "arrival"),
        ("render", "submit time"),
        ("render", "retry count"),
        ("no. of pages", "year"),
        ("run time", "wait time"),
        ("duration", "size"),
    ],
)
def test_the_heading_decides_and_the_rival_is_named(read, notes, heading, rival):
    text = f"job,{rival},{heading}\na,4,70\nb,1,20\nc,9,35\n"
    assert read(text) == (list("abc"), [70, 20, 35])
    assert f"from column {heading!r}, not {rival!r}" in notes(text)


def test_the_table_names_the_column_too(run):
    assert "from column 'secs'" in run("solve - -m 2", input="job,secs,x\na,5,1\n").stdout


@pytest.mark.parametrize(
    "text",
    [
        "job,retries\na,1\nb,0\n",
        "job,arrival time\na,0\nb,5\n",
        "job,time\na,1700000000\nb,1700000900\n",
        "job,when\na,20240105\nb,20240211\n",
        "job,ticket\na,7001\nb,7002\nc,7003\n",
        "sku,job\n0042,a\n0107,b\n",
        "Unnamed: 0,job\n0,a\n1,b\n",
        "job,arrival,departure\na,09:00:00,10:00:00\n",
        "job,opened,closed\na,2024-01-01,2024-01-03\n",
        "1,a\n2,b\n3,c\n",
        '[{"name": "a", "attempt": 2}]',
    ],
)
def test_an_identifier_a_counter_or_a_timestamp_never_wins_by_being_left_over(read, text):
    with pytest.raises(InputError, match=r"none of the columns.*duration_column"):
        read(text)


@pytest.mark.parametrize(
    "headings", ["sum_len,max_len", "min,max", "w,h", "count,render", "wait time,render"]
)
def test_real_doubt_is_asked_about(read, headings):
    with pytest.raises(InputError, match="could each be the duration"):
        read(f"job,{headings}\na,5,70\nb,3,20\n")


@pytest.mark.parametrize("numbers", [[1000, 1001, 1002], [1_500_000_000, 1_510_000_000]])
def test_a_plain_list_is_never_taken_for_identifiers(read, numbers):
    assert read("\n".join(map(str, numbers)))[1] == numbers


def test_a_vague_heading_over_timestamps_loses(read):
    for times in (("1700000000", "1700000900"), ("2024-05-01 09:00", "2024-05-01 09:10")):
        assert read("job,time,bytes\na,{},5\nb,{},7\n".format(*times))[1] == [5, 7]


def test_a_csv_plan_is_read_by_the_column_that_it_was_made_from(run, save):
    save("job,duration,size\na,5,70\nb,3,20\n")
    run("solve jobs -m 2 --duration-column size -o plan.csv")
    assert makespan.read("plan.csv").durations.tolist() == [70, 20]


def test_times_of_day_under_a_vague_heading_are_a_doubt_only_beside_a_rival(read):
    assert read("job,time\na,09:00:00\nb,09:10:00\n")[1] == [32400, 33000]
    with pytest.raises(InputError, match="'time' and 'took' could each"):
        read("job,time,took\na,09:00:00,30\nb,09:10:00,45\n")


def test_a_total_before_other_statistics_is_noted(notes):
    assert "line 3 ('All jobs 30')" in notes("a,10\nb,20\nAll jobs,30\nMean,15\n")


def test_a_choice_of_names_is_said(notes):
    assert "from column 'file', not 'id'" in notes("id,file,time\nx,a.rb,1\ny,a.rb,2\n")
    assert notes("id,name,time\n1,a,1\n2,b,2\n") == ""


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("start,end", "9:00:00,10:30:00", "23:50:00,0:10:00"),
        ("From,To", "11:30 AM,1:00 PM", "9:00 pm,9:20 pm"),
        ("begin,finish", "09:00,10:30", "10:00,10:20"),
        ("started_at,completed_at", "2024-03-01T09:00:00Z,2024-03-01T11:30:00+01:00",
         "2024-02-29T23:50:00.5Z,2024-03-01T00:10:00.5Z"),
        ("Beginn,Ende", "01.02.2024 23:00,02.02.2024 00:30", "03.02.2024 9:00,03.02.2024 9:20"),
        ("start,end", "1/2/2024 11:00 PM,1/3/2024 0:30", "1/13/2024 9:00,1/13/2024 9:20"),
        ("start,end", "5 Mar 2024 9:00,5 Mar 2024 10:30", "Mar 5 2024 9:00,Mar 5 2024 9:20"),
        ("startTime,endTime", "1700000000000,1700005400000", "1700000000000,1700001200000"),
        ("start,stop,cpus", "100,5500,4", "0,1200,8"),
        ("start date,start time,end date,end time", "2024-01-01,23:00,2024-01-02,00:30",
         "2024-01-05,09:00,2024-01-05,09:20"),
        ("machine,start,end", "1,0,5400", "2,0,1200"),
    ],
)  # fmt: skip
def test_a_start_and_an_end_give_their_difference(read, notes, run, headings, first, second):
    text = f"job,{headings}\nintro,{first}\nouttake,{second}\n"
    assert read(text) == (["intro", "outtake"], [5400, 1200])
    assert " minus " in notes(text)
    run("solve jobs -m 2 -o plan.csv")
    run("check plan.csv jobs")
    assert makespan.read("plan.csv").durations.tolist() == [5400, 1200]


def test_a_duration_beats_a_start_and_an_end_unless_they_are_asked_for(read, notes):
    text = "job,start,end,duration\na,1,9,5\n"
    assert "not 'end-start'" in notes(text)
    assert (read(text)[1], read(text, duration_column="end-start")[1]) == ([5], [8])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,5,3", "line 2, column 'end': '3' is before the start"),
        ("a,2024-01-02,2024-01-01", "is before the start"),
        ("a,2024-01-01,2024-01-02\nb,2024-01-01,Unknown", "line 3.*'Unknown' is not a date"),
        ("a,01/02/2024,03/05/2024", "the day or the month first"),
        ("a,2024-01-01T09:00Z,2024-01-01T10:00", "time zone"),
    ],
)
def test_a_bad_start_or_end(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"job,start,end\n{rows}\n")


@pytest.mark.parametrize(
    "wrap", [list, lambda jobs: {"data": {"total": 2, "page": {"items": jobs}, "errors": []}}]
)
@pytest.mark.parametrize(
    "fields",
    [
        lambda time: {"try": {"attempt": 1}, "stats": {"wall": {"seconds": time}}, "attempt": 2},
        lambda time: {"duration": time, "setup": {"duration": 1, "name": "x"}},
        lambda time: {"duration": {"secs": time, "nanos": 0}},
        lambda time: {"duration": {"value": time * 1000, "unit": "ms"}},
        lambda time: {"steps": [{"time": 5}, {"time": time - 5}], "n": 2},
        lambda time: {"run": {"start": 3, "end": 3 + time}},
    ],
)
def test_durations_and_jobs_nested_in_json(read, wrap, fields):
    jobs = [{"name": "a", **fields(70)}, {"name": "b", **fields(20)}]
    assert read(json.dumps(wrap(jobs))) == (["a", "b"], [70, 20])


def test_an_error_in_a_nested_list_gives_its_line(read):
    with pytest.raises(InputError, match=r"line 3 \(item 2\)"):
        read('{"data": {"x": [1, 2], "jobs": [\n{"time": 1},\n{"time": "soon"}]}}')


def test_a_headings_unit_applies_to_mixed_cells_and_to_options(read, plan_of):
    assert read("file,Size (MiB)\na,2\nb,1 KiB\n")[1] == [2**21, 1024]
    assert read("job,durationMs\na,500\nb,2s\n")[1] == [0.5, 2]
    for deadline in ("2h", "120", "2:00:00"):
        plan = plan_of("job,Minutes\na,70\nb,50\nc,100\n", f"--deadline {deadline}")
        assert (sorted(plan["loads"]), plan["constraints"]) == ([100, 120], {"deadline": 120})
    plan = plan_of("file,size_mb\na,700\nb,500\n", "--initial-loads 1.5GB,100")
    assert plan["loads"] == [1500, 1300]
    assert plan_of("job,min\na,30\nb,1h\n", "--deadline 90")["loads"] == [5400]


def test_points_that_may_separate_thousands_are_noted(read, notes):
    text = "a\t2.500\nb\t75\n"
    assert "'2.500' as a decimal point" in notes(text)
    assert read(text, decimal="comma")[1] == [2500, 75]
    assert notes("a\t2.500\nb\t0.750\n") == notes('{"a": 2.500, "b": 75}') == ""


@pytest.mark.parametrize(
    ("heading", "clock", "seconds", "note"),
    [
        ("length", None, [12000, 91800], "as hours and minutes"),
        ("length", "m:ss", [200, 1530], None),
        ("length (mm:ss)", None, [200, 1530], "as minutes and seconds"),
        ("length (h:mm)", None, [12000, 91800], None),
    ],
)
def test_minutes_that_a_spreadsheet_took_for_hours(heading, clock, seconds, note):
    book = openpyxl.Workbook()
    for row in [
        ("track", heading),
        ("a", datetime.time(3, 20)),
        ("b", datetime.timedelta(hours=25.5)),
    ]:
        book.active.append(row)
    book.active["B2"].number_format = "h:mm"
    book.save("jobs.xlsx")
    problem = makespan.read("jobs.xlsx", clock=clock)
    assert problem.durations.tolist() == seconds
    assert note in problem.notes[0] if note else not problem.notes


@pytest.mark.parametrize(
    "text",
    ["a,4\nb,7\nEverything,11\n", "4\n7\n11\n", '{"a": 4, "b": 7, "x": 11}', "All,11\na,4\nb,7"],
)
def test_a_row_that_equals_the_sum_is_noted_and_can_be_dropped(read, notes, text):
    assert len(read(text)[1]) == 3
    assert "could be the total" in notes(text)
    assert read(text, total_row="drop")[1] == [4, 7]
    assert notes(text, total_row="keep") == ""


def test_a_count_column_repeats_its_rows(read, notes, run):
    text = "part,Qty,time\nbolt,3,5\nnut,0,2\ngear,1,40\n"
    assert "count_column='Qty'" in notes(text)
    assert read(text, count_column="qty") == (["bolt"] * 3 + ["gear"], [5, 5, 5, 40])
    for plan in ("plan.csv", "plan.json"):
        run(f"solve jobs -m 2 --count-column qty -o {plan}")
        run(f"check {plan} jobs --count-column qty")
    for cell, message in [("1.5", "line 2.*not a whole number"), ("9" * 12, "50,000,000 rows")]:
        with pytest.raises(InputError, match=message):
            read(text.replace("3", cell), count_column=2)
