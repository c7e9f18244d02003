"""The rule reference is in step with the sources that the engine cites."""

import re

import pytest

from engine.model.sources import ASSUMPTION, SOURCES, rule_of
from engine.words import LANGUAGES, say, speaking
from resources import resource

OURS = {"en": "**(ours)**", "fr": "**(hypothèse)**"}


def reference(language):
    return resource("reference", f"rules.{language}.md").read_text("utf-8")


def rules(language):
    return dict(re.findall(r"^##+ ([\d.]+) (.*?)(?=^#)", reference(language), re.MULTILINE | re.DOTALL))


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_clause_is_under_a_rule_that_names_its_sources_and_marks_its_assumption(language):
    texts = rules(language)
    assert {number for number, text in texts.items() if "*Source" in text} == set(map(rule_of, SOURCES))
    with speaking(language):
        for clause, tags in SOURCES.items():
            text, _, named = texts[rule_of(clause)].rpartition("*Source")
            assert all(say(f"term.source.{tag}") in named for tag in tags if tag != ASSUMPTION), clause
            assert ASSUMPTION not in tags or OURS[language] in text, clause


def test_both_languages_have_the_same_shape():
    def shape(language):
        return {
            n: (text.count("\n"), text.count("|"), text.count(OURS[language])) for n, text in rules(language).items()
        }

    assert shape("fr") == shape("en")
