"""The rule reference: one text in docs/ and in the Help menu, in step with the sources that the engine cites."""

import re
from pathlib import Path

import pytest

from engine.model.sources import ASSUMPTION, SOURCES
from engine.words import LANGUAGES, say, speaking
from resources import resource

DOCS = {"en": "rules.md", "fr": "rules.fr.md"}
OURS = {"en": "**(ours)**", "fr": "**(hypothèse)**"}


def reference(language):
    return resource("reference", f"rules.{language}.md").read_text("utf-8")


def rules(language):
    return dict(re.findall(r"^##+ ([\d.]+) (.*?)(?=^#)", reference(language), re.MULTILINE | re.DOTALL))


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_docs_hold_the_same_text(language):
    assert (Path(__file__).parents[1] / "docs" / DOCS[language]).read_text("utf-8") == reference(language)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_rule_has_a_heading_its_sources_and_its_assumptions(language):
    texts = rules(language)
    assert {number for number, text in texts.items() if "*Source" in text} == set(SOURCES)
    with speaking(language):
        for number, tags in SOURCES.items():
            named = ", ".join(say(f"term.source.{tag}") for tag in tags if tag != ASSUMPTION)
            assert texts[number].rstrip().endswith(f"{named}.*"), number
            assert ASSUMPTION not in tags or OURS[language] in texts[number], number


def test_both_languages_have_the_same_shape():
    def shape(language):
        return {
            n: (text.count("\n"), text.count("|"), text.count(OURS[language])) for n, text in rules(language).items()
        }

    assert shape("fr") == shape("en")
