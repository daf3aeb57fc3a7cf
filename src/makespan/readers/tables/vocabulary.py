"""The words that people put in headings."""

import re

from makespan.cells.parsing import BYTES, SECONDS

_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])(?<![KMGTP]i)(?<!\bk)")  # wallTime, but not MiB
_BRACKETS = re.compile(r"[(\[].*?[)\]]")


def ordered_words(text: str) -> list[str]:
    """The words of a heading, in lower case.

    >>> ordered_words("wallTime_2 (s)")
    ['wall', 'time', 's']
    """
    return re.findall(r"[^\W\d_]+", _WORD_BREAK.sub(" ", text[:_LONGEST]).lower())


def words(text: str) -> frozenset[str]:
    """The words of a heading, in no order."""
    return frozenset(ordered_words(text))


def _known(text: str) -> frozenset[str]:
    return frozenset(text.split())


_LONGEST = 200  # characters of a heading that are looked at
# Other names of the units that cells can have.
_UNITS = {
    word: unit
    for unit, names in {
        "ns": "nanos nanoseconds nsec",
        "us": "micros microseconds usec",
        "ms": "millis msecs",
        "s": "sekunden secondes segundos secondi",
        "min": "minuten minutos minuti",
        "h": "stunden heures horas",
        "d": "tage jours días",
        "kb": "kilobytes kbytes",
        "mb": "megabytes mbytes",
        "gb": "gigabytes gbytes",
        "tb": "terabytes",
    }.items()
    for word in names.split()
}
# These can only be a length of time, whatever stands beside them.
SPAN_WORDS = _known(
    "duration durations dur runtime runtimes walltime elapsed latency burst "
    "dauer laufzeit durée duree duración duracion duração durata duur"
)
TIME_WORDS = SPAN_WORDS | _known(
    "time times seconds second secs sec ms millis milliseconds minutes mins hours hrs "
    "zeit sekunden minuten stunden temps secondes tiempo segundos minutos horas tempo tijd"
)
SIZE_WORDS = _known("size sizes filesize bytes kb mb gb kib mib gib größe taille tamaño")
AMOUNT_WORDS = SIZE_WORDS | _known(
    "weight weights cost costs length lengths len load effort work estimate estimated actual tokens"
)
# These name an amount only where no other column has a better claim.
_WEAK_WORDS = _known("value values amount count lines rows pages frames points days")
_WEAK_LAST_WORDS = _known("min s h p")  # but not in "min_score" or "p_adjusted"
START_WORDS = _known(
    "start started starts starting begin began begins starttime startdate startzeit beginn anfang "
    "début debut inicio início inizio"
)
END_WORDS = _known(
    "end ended ends ending stop stopped finish finished completed completion endtime enddate "
    "stoptime endzeit ende fin fim fine"
)
_MOMENT_WORDS = (
    START_WORDS
    | END_WORDS
    | _known(
        "date datetime timestamp ts epoch created creation updated modified submitted submit "
        "submission arrival arrived release released scheduled due deadline mtime ctime atime datum"
    )
) - {"completion", "fine"}
# A time with one of these may be the job's length, but is as often a moment, a wait or a limit.
_DOUBTFUL_WORDS = _known("completion wait waiting queue queued idle limit timeout order")
_LABEL_WORDS = _known(
    "id ids name no nr index idx order priority prio rank unit units zone code uuid jobidraw"
)
_COUNTER_WORDS = _known(
    "retry retries attempt attempts tries reruns restarts iteration counter seq serial position "
    "year month week version revision line lineno row port status exit exitcode rc pid ppid uid "
    "gid inode seed machine worker shard failures errors zip phone"
)
QUANTITY_WORDS = _known(
    "quantity quantities qty count copies repeats repetitions multiplicity pcs pieces "
    "anzahl menge stück quantité cantidad quantidade aantal"
)
RESOURCE_WORDS = _known("cpus ncpus alloccpus cores threads gpus nodes nnodes workers memory mem")
_PREPOSITIONS = _known("of per in to for until by")
# From the best claim to be the jobs' names down.
NAME_WORDS = (
    _known("name names nom nombre nome naam"),
    _known("job jobs jobname task tasks test tests nodeid file filename path title label aufgabe"),
    _known("id jobid key item shot sample url"),
)
SUMMED = " (sum)"  # ends the heading that we give to the sum of a list in each JSON record
TOTAL = re.compile(
    r"\W*(?:(?:grand|sub|overall)[ -]?)?"
    r"(?:totals?|totale|totaal|sum|summe|somme|suma|summa|gesamt|gesamtsumme|insgesamt|итого|合計|合计)"
    r"(?: (?:time|duration|size|hours|minutes|seconds|général|general))?\W*",
    re.IGNORECASE,
)


def duration_claim(heading: str) -> int:
    """How surely `heading` is that of the durations: from 3, for a time, down to -1, for never.

    The last word says what a column is, and those before it only say of what.

    >>> [duration_claim(text) for text in ("unit test time", "time unit", "start time", "size")]
    [3, -1, -1, 2]
    """
    found, phrase = words(heading), _main_phrase(heading)
    last = phrase[-1] if phrase else ""
    if "of" in found and last in ("no", "nr", "number"):  # a number of things is no label
        found, last = found - {last}, ""
    if last in _LABEL_WORDS or heading.strip() == "#" or (last == "number" and len(phrase) > 1):
        return -1
    if found & SPAN_WORDS:
        return 0 if found & {"limit", "timeout"} else 3
    if last not in AMOUNT_WORDS and (last == "at" or _MOMENT_WORDS.intersection(phrase)):
        return -1
    if found & TIME_WORDS:
        return 0 if _DOUBTFUL_WORDS.intersection(phrase) else 3
    if found & AMOUNT_WORDS:
        return 2
    is_counter = last in _COUNTER_WORDS or (last == "count" and _is_tally(phrase))
    if is_counter or found & _LABEL_WORDS:
        return -1
    if found & _WEAK_WORDS or _WEAK_LAST_WORDS.intersection(ordered_words(heading)[-1:]):
        return 1
    return -1 if name_claim(heading) else 0


def _is_tally(phrase: list[str]) -> bool:
    """A count of retries or errors is no amount of work, though one of lines or rows is."""
    return not _known("retry attempt rerun restart failure fail error").isdisjoint(phrase)


def _main_phrase(heading: str) -> list[str]:
    """The words before any preposition, without those in brackets."""
    text = re.sub(r"(?i)(?:end|start).to.(?:end|finish)", "", heading)
    phrase = ordered_words(_BRACKETS.sub(" ", text[:_LONGEST])) or ordered_words(text)
    ends = (index for index, word in enumerate(phrase) if index and word in _PREPOSITIONS)
    return phrase[: next(ends, None)]


def heading_unit(heading: str) -> str | None:
    """The unit that a heading gives its numbers, as a cell would write it.

    >>> [heading_unit(text) for text in ("Size (MiB)", "min time [ms]", "min_time", "MB/s")]
    ['mib', 'ms', None, None]
    """
    if re.search(r"\w:\w|/s\b", heading):  # a clock's format, or a rate
        return None
    found = [_UNITS.get(word, word) for word in ordered_words(heading.partition(" per ")[0])]
    bracketed = [
        _UNITS.get(word, word) for word in words(" ".join(_BRACKETS.findall(heading[:_LONGEST])))
    ]
    # Elsewhere than at the end, "min" is a minimum and a single letter could be anything.
    loose = [word for word in found[:-1] if len(word) > 1 and word != "min"] + found[-1:]
    for candidates in (bracketed, loose):
        if units := {word for word in candidates if word in SECONDS or word in BYTES}:
            scales = {SECONDS.get(unit) or BYTES[unit] for unit in units}
            return min(units) if len(scales) == 1 else None
    return None


def name_claim(heading: str) -> int:
    """How surely `heading` is that of the names: from 3 down to 0."""
    found = words(heading)
    return next((3 - rank for rank, known in enumerate(NAME_WORDS) if found & known), 0)
