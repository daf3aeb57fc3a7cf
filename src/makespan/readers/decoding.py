"""From a file's bytes to its text, in the encoding that is named, marked or guessed.

The bytes come as a queue of blocks, and each block is freed once it is decoded. So a large file is
never in memory twice.
"""

import codecs
import re
from collections import deque

from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.options import Options

# The mark of UTF-32-LE starts with that of UTF-16-LE, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_XML_DECLARATION = re.compile(rb"<\?xml[^>]* encoding=.([\w-]+)")
_SAMPLED_BYTES = 4096  # enough to tell UTF-16 by its zeros
_UTF16_ZEROS = 1 / 8  # the least share of zeros for that; ASCII in UTF-16 has one half
_CELL_ENDS = '\n\r\t ,;|"<'  # every format has one of these between its cells
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")  # bytes that are not UTF-8, as Python escapes them


def decode(blocks: deque[bytes], options: Options) -> str:
    """The text of a file. This empties `blocks`."""
    first_block = blocks[0] if blocks else b""
    encoding = options.encoding or _evident_encoding(first_block)
    text = ""
    unbroken = 0  # characters in the latest blocks that end no cell
    try:
        decoder = _decoder(encoding or "utf-8", first_block)
        while blocks:
            block = blocks.popleft()
            part = decoder.decode(block, final=not blocks)
            # One wide character makes the whole text wide, so a huge cell must not be joined.
            unbroken += len(part)
            if any(sign in part for sign in _CELL_ENDS):
                unbroken = 0
            if unbroken > limits.MAX_UNBROKEN_TEXT:
                raise limits.long_cell(text, len(text))
            if not text:
                part = part.lstrip("\ufeff")
            text += part
    except UnicodeDecodeError as error:
        line = text.count("\n") + _line_of(error)
        if encoding:
            raise _undecodable(line, encoding, options) from None
        data = b"".join([text.encode(), error.object, *blocks])
        blocks.clear()
        return _decode_not_utf8(data, line, options)
    except InputError:  # which is a ValueError, but not one about the encoding
        raise
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown text encoding {shown(encoding)}") from None
    return text


def _evident_encoding(start: bytes) -> str | None:
    """The encoding that the start of a file shows, if it shows one."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if declared := _XML_DECLARATION.match(start):
        return declared[1].decode()
    # In UTF-16 without a mark, digits and separators have a zero in every other byte.
    sample = start[:_SAMPLED_BYTES]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    enough = _UTF16_ZEROS * len(sample)
    if even_zeros - odd_zeros > enough:
        return "utf-16-be"
    if odd_zeros - even_zeros > enough:
        return "utf-16-le"
    return None


def _decoder(encoding: str, start: bytes) -> codecs.IncrementalDecoder:
    b" ".decode(encoding, "ignore")  # raises for a codec that makes no text, such as base64
    name = codecs.lookup(encoding).name
    if name in ("utf-16", "utf-32") and _evident_encoding(start) != name:
        # Without a mark, these two decoders must be told the byte order.
        byte_order = "be" if start.startswith(b"\0") else "le"
        encoding = f"{name}-{byte_order}"
    return codecs.getincrementaldecoder(encoding)()


def _decode_not_utf8(data: bytes, line: int, options: Options) -> str:
    """Read as Windows-1252, in whole or in part. `line` is the first that is not UTF-8."""
    advice = f"if names look wrong, use {options.hint('encoding')}"
    valid = data.decode(errors="ignore")
    stray_bytes = len(data) - len(valid.encode())
    beyond_ascii = len(valid) - len(valid.encode("ascii", "ignore"))
    # Other encodings seldom form UTF-8 by chance, so this is two files joined, or a stray byte.
    if beyond_ascii >= stray_bytes:
        options.notes.append(f"read as UTF-8, with Windows-1252 from line {line}; {advice}")
        return _STRAY_BYTES.sub(_as_windows_1252, data.decode(errors="surrogateescape"))
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError as error:
        raise _undecodable(_line_of(error), "UTF-8 or Windows-1252", options) from None
    options.notes.append(f"not UTF-8, so read as Windows-1252; {advice}")
    return text


def _as_windows_1252(stray: re.Match[str]) -> str:
    original = stray[0].encode(errors="surrogateescape")
    return original.decode("cp1252", "replace")


def _line_of(error: UnicodeDecodeError) -> int:
    """The line of the bad byte, within the bytes that were being decoded."""
    return error.object.count(b"\n", 0, error.start) + 1


def _undecodable(line: int, encoding: str, options: Options) -> InputError:
    hint = options.hint("encoding")
    return InputError(f"line {line} is not {encoding} text; name the encoding with {hint}")
