"""Tables as people save them: separators, encodings, titles, headings and columns."""

import pytest

import makespan
from makespan import InputError

NAMES, DURATIONS = ["café", "b c", "0042"], [1234.5, 2.0, 0.25]
CLEAN = "name,duration\ncafé,1234.5\nb c,2\n0042,0.25\n"
EUROPEAN = "Name;Dauer\ncafé;1.234,5\nb c;2\n0042;0,25\n"


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ", "   ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n", "\n,\n")),
        CLEAN.rstrip(),
        CLEAN.replace("1234.5", "\uff11\uff12\uff13\uff14\uff0e\uff15"),
        "| name | time |\n|:---|---:|\n| café | 1234.5 |\n| b c | 2 |\n| 0042 | 0.25 |\n",
        "JobName   Elapsed\n------- ---------\ncafé   1234.5\nb c     2\n0042     0.25\n",
        "café 1234.5\nb c 2\n0042 0.25\n",
        CLEAN.partition("\n")[2],
        CLEAN.replace("name,duration", " NAME\xa0,Duration (s)").replace(",2", "\xa0,\xa02 "),
        CLEAN.replace("1234.5", '"1,234.5"'),
        CLEAN.replace("b c,", '"b c" ,'),
        "Render times\nExported 2024-05-01,\n\n" + CLEAN,
        "Machines:,4\nWeek,12\n\n" + CLEAN,
        "# made by a script, last night\n" + CLEAN,
        "sep=;\n" + EUROPEAN,
        EUROPEAN,
        EUROPEAN.replace("1.234", "1\u202f234"),
        EUROPEAN.partition("\n")[2],
        "seconds,priority,job\n1234.5,1,café\n2,1,b c\n0.25,2,0042\n",
        ",shot,x\n0,café,1234.5\n1,b c,2\n2,0042,0.25\n",
        "id,scene,start time,runtime\n7,café,9:00,1234.5\n8,b c,9:30,2\n9,0042,9:45,0.25\n",
    ],
)
@pytest.mark.parametrize("name", ["jobs.csv", "jobs"])
def test_a_file_as_people_save_it_equals_the_clean_one(read, content, name):
    assert read(content, name) == (NAMES, DURATIONS)


def test_names_stay_as_typed(read):
    names = ["0042", "NA", "1e5", "null", "#1", "'=a", "[red]x", "same", "same", '5" disk']
    assert read("name,duration\n" + "".join(f"{name},1\n" for name in names))[0] == names
    assert read('name,duration\n"a,\n""b""",1\n')[0] == ['a,\n"b"']
    assert read("[a]x,1\n{b},2\n")[0] == ["[a]x", "{b}"]
    assert read("id,duration\n1,5\n2,7\n") == (["1", "2"], [5, 7])
    assert read("1 intro,30\n2 outro,40\n") == (["1 intro", "2 outro"], [30, 40])


@pytest.mark.parametrize(
    ("content", "durations"),
    [
        ("", []),
        ("name,duration\n", []),
        ("7", [7]),
        ("3\n\n 4 \n", [3, 4]),
        ("3 3 2 2 2\n", [3, 3, 2, 2, 2]),
        ("120 300 450\n", [120, 300, 450]),
        ("3,3,2", [3, 3, 2]),
        ("3 3\n2 2 2\n", [3, 3, 2, 2, 2]),
        ("# seconds\n3\n# more\n4\n", [3, 4]),
        ("Duration\n1,5\n2,5\n", [1.5, 2.5]),
        ("1,5\n2\n", [1.5, 2]),
        ("1 234\n56\n", [1234, 56]),
        ("1.234\n2.345\n", [1.234, 2.345]),
        ("1h 30m\n90 s\n", [5400, 90]),
    ],
)
def test_a_plain_list(read, content, durations):
    names, found = read(content)
    assert (names or None, found) == (None, durations)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,secs\na,1\n\nb,soon\n", "jobs: line 4, column 'secs': 'soon' is not a duration"),
        ('Title\r\rname,secs\r"a\rb",1\rc,\r', "line 6, column 'secs': an empty cell"),
        ("name,secs\na,1\nb\n", "line 3, column 'secs': an empty cell"),
        ("name,secs\na,soon\nb,2\n", "line 2, column 'secs': 'soon'"),
        ("name,secs\na,-1\n", "line 2, column 'secs': '-1' is negative"),
        ("name,secs,rank\na,x,1\nb,y,2\n", "line 2, column 'secs': 'x'"),
        ("name,secs\na,1,5\nb,2\n", "line 2, column 3: '5' is past the last column"),
        ('name,secs\n"a,1\nb,2\n', "line 2 has a quotation mark that is not closed"),
        ("a,\nb,2\n", "line 1, column 2: an empty cell"),
        ("first,NaN\nsecond,2\n", "line 1, column 2: 'NaN'"),
        *(
            (f"an intro,{bad}\nb c,2\n0042,3\n", f"line 1, column 2: '{bad}'")
            for bad in ("NaN", "n/a", "#DIV/0!", "about 5", "~5")
        ),
        ("My report\na,1\nb,2\n", "line 1, column 2: an empty cell.*is a title"),
        ("shot-1,soon\nshot-2,2\nshot-3,3\n", "line 1, column 2: 'soon'"),
        ("job-a,soon\njob-b,2\njob-c,3\n", "line 1, column 2: 'soon'"),
        ("a,3\nname,secs\nb,2\n", "line 2, column 2: 'secs'"),
        ("name,secs\na,3\n\nname,secs\nb,2\n", "line 4, column 'secs': 'secs'"),
        ("oops\n2\n3\n", "line 1, column 1: 'oops'"),
        ("2\ninf\n3\n", "line 2, column 1: 'inf'"),
        ("2\n1_000\n3\n", "line 2, column 1: '1_000'"),
        ("3 4 x 5", "line 1, column 1: 'x'"),
        (f"{2**62}\n{2**62}\n", "line 2.*too large for 64 bits"),
        ("1e999\n2\n", "line 1.*too large"),
    ],
)
def test_no_bad_row_is_dropped(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "cause", "option", "durations"),
    [
        ("job,time,cost\na,1,2\n", "'time' and 'cost'", {"duration_column": "COST"}, [2]),
        ("job,x,y\na,1,2\n", "'x' and 'y'", {"duration_column": 3}, [2]),
        ("1,5\n2,7\n", "'1,5' could be one number", {"duration_column": 2}, [5, 7]),
        ("1,5\n2,7\n", "'1,5' could be one number", {"decimal": "comma"}, [1.5, 2.7]),
        ("a;1,234\nb;20\n", "1234 or 1.234", {"decimal": "point"}, [1234, 20]),
        ("a;1.234\nb;20\n", "1.234 or 1234", {"decimal": "comma"}, [1234, 20]),
        ("a,1:30\nb,2:00\n", "hours and minutes", {"clock": "h:mm"}, [5400, 7200]),
        ("a,1:30\nb,0:02:00\n", "hours and minutes", {"clock": "m:ss"}, [90, 120]),
        ("a,1\nb,2\nTotal,3\n", "line 3.*looks like a total", {"total_row": "drop"}, [1, 2]),
        ("Total,3\na,1\nb,2\n", "line 1.*looks like a total", {"total_row": "drop"}, [1, 2]),
        ("a,1\nb,2\nSum,3\nc,9\n", "line 3.*looks like a total", {"total_row": "drop"}, [1, 2, 9]),
        ("a,1\nb,2\nX Total,3\nc,4\nY Total,4\nTotal,7\n", "line 3",
         {"total_row": "drop"}, [1, 2, 4]),
        ("job,time,time\na,1,2\n", "columns 2 and 3", {"duration_column": 3}, [2]),
        ("a,1\nb,2\n,3\n", "looks like a total", {"total_row": "keep"}, [1, 2, 3]),
        ("foo\n1\n2\n", "'foo' is not a duration", {"header": True}, [1, 2]),
        (b"a\x81,1\n", "line 1 is not UTF-8", {"encoding": "cp437"}, [1]),
    ],
)  # fmt: skip
def test_a_doubt_names_its_cause_and_the_option_that_settles_it(
    read, content, cause, option, durations
):
    with pytest.raises(InputError, match=f"{cause}.*{next(iter(option))}"):
        read(content)
    assert read(content, **option)[1] == durations


def test_a_last_job_may_equal_the_sum_of_the_others(read):
    assert read("a,1\nb,2\nc,3\n")[1] == [1, 2, 3]
    assert read("a,5\nb,2\ntotal,1\n")[1] == [5, 2, 1]


def test_columns_can_be_named(read):
    text = "one,two,c\nx,y,1\nz,w,2\n"
    assert read(text, name_column="two") == (["y", "w"], [1, 2])
    with pytest.raises(InputError, match="no column 'd'; the columns are 'one', 'two', 'c'"):
        read(text, duration_column="d")


def test_files_of_two_encodings_may_be_joined(save):
    problem = makespan.read(save("Zoë,1\nMüller,2\n".encode() + "café,3\n".encode("cp1252")))
    assert problem.names == ("Zoë", "Müller", "café")
    assert "Windows-1252 from line 3" in problem.notes[0]


def test_what_was_assumed_is_said(save, run):
    assert makespan.read(save(CLEAN)).notes == ()
    assert "took line 1 for headings" in makespan.read(save("wer,was\nab,1\ncd,2\n")).notes[0]
    assert "Windows-1252" in run("solve - -m 1", 2, input=b"name,time\n\xe9,x\n").stderr
    assert "has no jobs" in run("solve - -m 1", input="").stderr
