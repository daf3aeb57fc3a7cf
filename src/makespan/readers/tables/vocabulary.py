"""The words that people put in headings, and what a heading says about its column."""

import re
from enum import IntEnum

from makespan.cells.parsing import BYTES, SECONDS


class DurationClaim(IntEnum):
    """How surely a heading is that of the durations. The higher claim wins."""

    NEVER = -1  # an identifier, a counter or a point in time: "id", "retries", "start time"
    UNKNOWN = 0
    WEAK = 1  # a count that may be the work: "lines", "frames"
    AMOUNT = 2  # "size", "cost"
    TIME = 3  # "duration", "seconds"


class NameClaim(IntEnum):
    """How surely a heading is that of the names. The higher claim wins."""

    NONE = 0
    IDENTIFIER = 1  # "id", "key"
    JOB = 2  # "task", "file"
    NAME = 3


def _word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These can only be a length of time, whatever stands beside them.
DURATION_WORDS = _word_set(
    "duration durations dur runtime runtimes walltime elapsed latency burst "
    "dauer laufzeit durée duree duración duracion duração durata duur"
)
TIME_WORDS = DURATION_WORDS | _word_set(
    "time times seconds second secs sec ms millis milliseconds minutes mins hours hrs "
    "zeit sekunden minuten stunden temps secondes tiempo segundos minutos horas tempo tijd"
)
SIZE_WORDS = _word_set("size sizes filesize bytes kb mb gb kib mib gib größe taille tamaño")
AMOUNT_WORDS = SIZE_WORDS | _word_set(
    "weight weights cost costs length lengths len load effort work estimate estimated actual tokens"
)
# These name an amount only where no other column has a better claim.
_WEAK_WORDS = _word_set("value values amount count lines rows pages frames points days")
_WEAK_LAST_WORDS = _word_set("min s h p")  # but not in "min_score" or "p_adjusted"
START_WORDS = _word_set(
    "start started starts starting begin began begins starttime startdate startzeit beginn anfang "
    "début debut inicio início inizio"
)
END_WORDS = _word_set(
    "end ended ends ending stop stopped finish finished completed completion endtime enddate "
    "stoptime endzeit ende fin fim fine"
)
# These make a time a point in time.
_MOMENT_WORDS = (
    START_WORDS
    | END_WORDS
    | _word_set(
        "date datetime timestamp ts epoch created creation updated modified submitted submit "
        "submission arrival arrived release released scheduled due deadline mtime ctime atime datum"
    )
) - {"completion", "fine"}
# A time with one of these may be the job's length, but is as often a moment, a wait or a limit.
_DOUBTFUL_WORDS = _word_set("completion wait waiting queue queued idle limit timeout order")
# Numbers under these label a job or count something else, and so are no amount of work.
_LABEL_WORDS = _word_set(
    "id ids name no nr index idx order priority prio rank unit units zone code uuid jobidraw"
)
_COUNTER_WORDS = _word_set(
    "retry retries attempt attempts tries reruns restarts iteration counter seq serial position "
    "year month week version revision line lineno row port status exit exitcode rc pid ppid uid "
    "gid inode seed machine worker shard failures errors zip phone"
)
# How many there are of a job, and how much of a machine it takes.
QUANTITY_WORDS = _word_set(
    "quantity quantities qty count copies repeats repetitions multiplicity pcs pieces "
    "anzahl menge stück quantité cantidad quantidade aantal"
)
RESOURCE_WORDS = _word_set(
    "cpus ncpus alloccpus cores threads gpus nodes nnodes workers memory mem"
)
_PREPOSITIONS = _word_set("of per in to for until by")
_FAULT_WORDS = _word_set("retry attempt rerun restart failure fail error")
_NAME_WORDS = {
    NameClaim.NAME: _word_set("name names nom nombre nome naam"),
    NameClaim.JOB: _word_set(
        "job jobs jobname task tasks test tests nodeid file filename path title label aufgabe"
    ),
    NameClaim.IDENTIFIER: _word_set("id jobid key item shot sample url"),
}
# Other names of the units that cells can have.
_UNIT_SYNONYMS = {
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
}
_UNIT_OF = {word: unit for unit, names in _UNIT_SYNONYMS.items() for word in names.split()}

SUMMED = " (sum)"  # ends the heading that we give to the sum of a list in each JSON record
# The label of a row that adds up others.
TOTAL = re.compile(
    r"\W*(?:(?:grand|sub|overall)[ -]?)?"
    r"(?:totals?|totale|totaal|sum|summe|somme|suma|summa|gesamt|gesamtsumme|insgesamt|итого|合計|合计)"
    r"(?: (?:time|duration|size|hours|minutes|seconds|général|general))?\W*",
    re.IGNORECASE,
)

_LONGEST_HEADING = 200  # characters that are looked at
_WORD = re.compile(r"[^\W\d_]+")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])(?<![KMGTP]i)(?<!\bk)")  # wallTime, but not MiB
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_END_TO_END = re.compile(r"(?:end|start).to.(?:end|finish)", re.IGNORECASE)  # is no point in time
_CLOCK_FORMAT_OR_RATE = re.compile(r"\w:\w|/s\b")  # h:mm, MB/s


def ordered_words(text: str) -> list[str]:
    """The words of a heading, in lower case.

    >>> ordered_words("wallTime_2 (s)")
    ['wall', 'time', 's']
    """
    spaced = _CAMEL_CASE.sub(" ", text[:_LONGEST_HEADING])
    return _WORD.findall(spaced.lower())


def words(text: str) -> frozenset[str]:
    """The words of a heading, in no order."""
    return frozenset(ordered_words(text))


def duration_claim(heading: str) -> DurationClaim:
    """How surely `heading` is that of the durations.

    The last word says what a column is, and those before it only say of what.

    >>> [duration_claim(text).name for text in ("unit test time", "time unit", "start time")]
    ['TIME', 'NEVER', 'NEVER']
    """
    found = words(heading)
    phrase = _main_phrase(heading)
    last = phrase[-1] if phrase else ""
    if "of" in found and last in ("no", "nr", "number"):  # "number of lines" is no label
        found -= {last}
        last = ""

    is_numbering = last == "number" and len(phrase) > 1  # as in "part number"
    if last in _LABEL_WORDS or is_numbering or heading.strip() == "#":
        return DurationClaim.NEVER
    if found & DURATION_WORDS:
        if found & {"limit", "timeout"}:
            return DurationClaim.UNKNOWN
        return DurationClaim.TIME
    is_moment = last == "at" or _MOMENT_WORDS.intersection(phrase)
    if is_moment and last not in AMOUNT_WORDS:
        return DurationClaim.NEVER
    if found & TIME_WORDS:
        if _DOUBTFUL_WORDS.intersection(phrase):
            return DurationClaim.UNKNOWN
        return DurationClaim.TIME
    if found & AMOUNT_WORDS:
        return DurationClaim.AMOUNT

    counts_faults = last == "count" and _FAULT_WORDS.intersection(phrase)
    if last in _COUNTER_WORDS or counts_faults or found & _LABEL_WORDS:
        return DurationClaim.NEVER
    very_last = ordered_words(heading)[-1:]  # in brackets too
    if found & _WEAK_WORDS or _WEAK_LAST_WORDS.intersection(very_last):
        return DurationClaim.WEAK
    if name_claim(heading) != NameClaim.NONE:
        return DurationClaim.NEVER
    return DurationClaim.UNKNOWN


def _main_phrase(heading: str) -> list[str]:
    """The words before any preposition, without those in brackets unless there are no others."""
    text = _END_TO_END.sub("", heading)[:_LONGEST_HEADING]
    phrase = ordered_words(_BRACKETS.sub(" ", text))
    if not phrase:
        phrase = ordered_words(text)
    for index in range(1, len(phrase)):
        if phrase[index] in _PREPOSITIONS:
            return phrase[:index]
    return phrase


def heading_unit(heading: str) -> str | None:
    """The unit that a heading gives its numbers, as a cell would write it.

    >>> [heading_unit(text) for text in ("Size (MiB)", "min time [ms]", "min_time", "MB/s")]
    ['mib', 'ms', None, None]
    """
    if _CLOCK_FORMAT_OR_RATE.search(heading):
        return None
    units = _bracketed_units(heading)
    if not units:
        units = _unbracketed_units(heading)
    scales = {SECONDS.get(unit) or BYTES[unit] for unit in units}
    if len(scales) != 1:  # there is no unit, or they disagree
        return None
    return min(units)


def _bracketed_units(heading: str) -> set[str]:
    brackets = _BRACKETS.findall(heading[:_LONGEST_HEADING])
    found = _words_with_short_units(" ".join(brackets))
    return set(filter(_is_unit, found))


def _unbracketed_units(heading: str) -> set[str]:
    amount, _, _ = heading.partition(" per ")
    found = _words_with_short_units(amount)
    # Elsewhere than at the end, "min" is a minimum and a single letter could be anything.
    possible = [word for word in found if len(word) > 1 and word != "min"]
    possible += found[-1:]
    return set(filter(_is_unit, possible))


def _words_with_short_units(text: str) -> list[str]:
    return [_UNIT_OF.get(word, word) for word in ordered_words(text)]


def _is_unit(word: str) -> bool:
    return word in SECONDS or word in BYTES


def name_claim(heading: str) -> NameClaim:
    """How surely `heading` is that of the names."""
    found = words(heading)
    for claim, known in _NAME_WORDS.items():
        if found & known:
            return claim
    return NameClaim.NONE
