"""Each meaning has a colour that can be read, and told from the others."""

import re
from itertools import combinations

import pytest

from gui.theme import DARK, LIGHT
from resources import resource
from tests.gui.colours import VISIONS, contrast, distance

MEANINGS = ("buy", "sell", "near", "far", "freeze", "reference", "filled", "error", "extension")
each_theme = pytest.mark.parametrize("hues", [DARK, LIGHT], ids=["dark", "light"])


def too_close(hues, pairs, vision, least):
    return [(one, other) for one, other in pairs if distance(getattr(hues, one), getattr(hues, other), vision) < least]


@each_theme
def test_every_meaning_can_be_read_as_text(hues):
    for meaning in (*MEANINGS, "text", "muted"):
        assert contrast(getattr(hues, meaning), hues.panel) >= 4.5, meaning
        assert contrast(getattr(hues, meaning), hues.on_colour) >= 4.5, meaning


@pytest.mark.parametrize(("hues", "least", "least_colour_blind"), [(DARK, 7.5, 2), (LIGHT, 10, 3.9)])
def test_no_two_meanings_look_alike(hues, least, least_colour_blind):
    for vision in VISIONS:
        assert (
            too_close(hues, combinations(MEANINGS, 2), vision, least if vision == "full" else least_colour_blind) == []
        )


@each_theme
@pytest.mark.parametrize("vision", VISIONS)
def test_the_sides_and_the_near_price_are_far_apart_for_everybody(hues, vision):
    pairs = [*combinations(("buy", "sell", "near"), 2), ("near", "far")]
    assert too_close(hues, pairs, vision, least=15 if vision == "full" else 8) == []


def test_the_page_has_the_same_near_price_a_shade_darker_for_small_type():
    dark, light = re.findall(r"--near: (#\w+)", resource("web", "theme.css").read_text(encoding="utf-8"))
    assert dark == DARK.near
    assert distance(light, LIGHT.near) < 6 and contrast(light, LIGHT.window) >= 4.5
