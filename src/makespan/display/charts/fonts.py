"""Finds fonts for the characters in users' text, since Matplotlib's own covers few scripts."""

from typing import NamedTuple

from matplotlib import font_manager

_DEFAULT_FAMILY = "DejaVu Sans"
# These have a glyph for every character, but it is a box that only names the script.
_PLACEHOLDER_FAMILIES = ("Last Resort", "LastResort", ".LastResort")
_REGULAR_WEIGHT = 400  # neither light nor bold


class Fonts(NamedTuple):
    """Font families in the order to try them, and the characters that none of them has."""

    families: list[str]
    missing: set[str]

    def drawable(self, text: str) -> str:
        r"""`text` with each missing character as its code, such as \u65e5."""
        codes = {ord(char): ascii(char)[1:-1] for char in self.missing}  # without the quotes
        return text.translate(codes)


def fonts_for(text: str) -> Fonts:
    """The default font, and as many of the installed ones as `text` needs."""
    families = [_DEFAULT_FAMILY]
    missing = set(text)
    missing -= _covered(_DEFAULT_FAMILY, missing)
    for family in _installed_families():
        if not missing:
            break
        found = _covered(family, missing)
        if found:
            families.append(family)
            missing -= found
    return Fonts(families, missing)


def _installed_families() -> list[str]:
    """The families that have an upright font of regular weight, in alphabetical order."""
    families = set()
    for font in font_manager.fontManager.ttflist:
        is_regular = font.style == "normal" and font.weight == _REGULAR_WEIGHT
        if is_regular and not font.name.startswith(_PLACEHOLDER_FAMILIES):
            families.add(font.name)
    return sorted(families)


def _covered(family: str, characters: set[str]) -> set[str]:
    """The characters among these that the family can draw."""
    try:
        wanted = font_manager.FontProperties(family=[family])
        path = font_manager.findfont(wanted, fallback_to_default=False)
        font = font_manager.get_font(path)
        return {char for char in characters if font.get_char_index(ord(char))}
    except (OSError, RuntimeError, ValueError):  # a font that is damaged, or has gone
        return set()
