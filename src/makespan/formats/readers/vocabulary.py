"""The words that people put in headings."""

import re


def words(text: str) -> frozenset[str]:
    """The words of a heading, in lower case.

    >>> sorted(words("wallTime_2 (s)"))
    ['s', 'time', 'wall']
    """
    return frozenset(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()))


TIME_WORDS = words(
    "duration durations dur time times runtime runtimes walltime elapsed latency "
    "seconds second secs sec ms millis milliseconds minutes mins hours hrs "
    "dauer zeit laufzeit sekunden minuten stunden durée duree temps secondes "
    "duración duracion tiempo segundos minutos horas duração durata tempo duur tijd"
)
SIZE_WORDS = words("size sizes filesize bytes kb mb gb kib mib gib größe taille tamaño")
AMOUNT_WORDS = SIZE_WORDS | words(
    "weight weights cost costs length lengths load effort work estimate estimated actual tokens"
)
# These name an amount only where no other column has a better claim.
WEAK_WORDS = words("value values amount count lines rows pages frames points min days s h p")
# A point in time, or a label, even beside a word for a duration: "start time", "work order".
NOT_AMOUNT_WORDS = words(
    "start started end ended finish finished begin date timestamp created updated submitted due "
    "deadline id name no nr index order priority rank unit units zone"
)
# From the best claim to be the jobs' names down.
NAME_WORDS = (
    words("name names nom nombre nome naam"),
    words("job jobs jobname task tasks test tests nodeid file filename path title label aufgabe"),
    words("id jobid key item shot sample url"),
)
TOTAL = re.compile(
    r"\W*(?:(?:grand|sub|overall)[ -]?)?"
    r"(?:totals?|totale|totaal|sum|summe|somme|suma|summa|gesamt|gesamtsumme|insgesamt|итого|合計|合计)"
    r"(?: (?:time|duration|size|hours|minutes|seconds|général|general))?\W*",
    re.IGNORECASE,
)


def duration_claim(heading: str) -> int:
    """How surely `heading` is that of the durations: from 3, for a time, down to -1, for never."""
    found = words(heading)
    if found & NOT_AMOUNT_WORDS:
        return -1
    for claim, known in ((3, TIME_WORDS), (2, AMOUNT_WORDS), (1, WEAK_WORDS)):
        if found & known:
            return claim
    return -1 if name_claim(heading) else 0


def name_claim(heading: str) -> int:
    """How surely `heading` is that of the names: from 3 down to 0."""
    found = words(heading)
    return next((3 - rank for rank, known in enumerate(NAME_WORDS) if found & known), 0)
