"""Finds fonts for the characters in users' text, since Matplotlib's own covers few scripts."""

from contextlib import suppress
from typing import NamedTuple

from matplotlib import font_manager

_DEFAULT_FAMILY = "DejaVu Sans"
# These have a glyph for every character, but it is a box that only names the script.
_PLACEHOLDER_FAMILIES = ("Last Resort", "LastResort", ".LastResort")


class Fonts(NamedTuple):
    """Font families in the order to try them, and the characters that none of them has."""

    families: list[str]
    missing: set[str]

    def drawable(self, text: str) -> str:
        r"""`text` with each missing character as its code, such as \u65e5."""
        return "".join(ascii(char)[1:-1] if char in self.missing else char for char in text)


def fonts_for(text: str) -> Fonts:
    """The default font, and as many of the installed ones as `text` needs."""
    installed = {
        font.name
        for font in font_manager.fontManager.ttflist
        if (font.style, font.weight) == ("normal", 400)
        and not font.name.startswith(_PLACEHOLDER_FAMILIES)
    }
    families, missing = [_DEFAULT_FAMILY], set(text) - _covered(_DEFAULT_FAMILY, set(text))
    for family in sorted(installed):
        if missing and (found := _covered(family, missing)):
            families.append(family)
            missing -= found
    return Fonts(families, missing)


def _covered(family: str, characters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError, ValueError):  # a font that is damaged, or has gone
        wanted = font_manager.FontProperties(family=[family])
        font = font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False))
        return {char for char in characters if font.get_char_index(ord(char))}
    return set()
