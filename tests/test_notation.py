import warnings

import nltk
import pytest

from cyklib import Grammar, GrammarError, GrammarWarning


def read(text, **options):
    """The grammar on one line, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", GrammarWarning)
        grammar = Grammar.from_string(text, **options)
    return "; ".join(map(str, grammar.rules)), [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    "text",
    [
        "S -> NP VP\nNP -> 'I' | \"it's\"\nVP -> 'ran' |",
        "%start B\nA -> 'a'\n# note\nB -> A \\\n  A | 'x' '|' '#' '->' '[1]'",
        "S -> 'a'S'b' | '\\' | '1\\/2'",
        "S/NP -> VP^S NP-SBJ\nVP^S -> 'v'\nNP-SBJ -> 'n'",
        "S -> 'a' [0.25] | S S [.75]",
    ],
)
def test_reads_what_nltk_reads(text):
    theirs = (nltk.PCFG if "[." in text else nltk.CFG).fromstring(text)
    assert Grammar.from_string(text) == Grammar.from_nltk(theirs)


CLEAN = {
    "S -> AB | a\nA -> a\nB -> b": "S -> A B; S -> 'a'; A -> 'a'; B -> 'b'",
    "S -> aSb | 0S0 | ab": "S -> 'a' S 'b'; S -> '0' S '0'; S -> 'a' 'b'",
    "S -> N V\nN -> Sam | I\nV -> ran": "S -> N V; N -> 'Sam'; N -> 'I'; V -> 'ran'",
    "S -> NP ran\nNP -> the dog | TWA": "S -> NP 'ran'; NP -> 'the' 'dog'; NP -> 'TWA'",
    "S -> A B;  A -> a;  B -> b": "S -> A B; A -> 'a'; B -> 'b'",
    "S -> A B   A -> a | b\tB -> b": "S -> A B; A -> 'a'; A -> 'b'; B -> 'b'",
    "S -> a S  # it's a comment | b\n  | c": "S -> 'a' S; S -> 'c'",
    "S -> we don't": "S -> 'we' \"don't\"",
    "S -> S and S .2 | w .8": "S -> S 'and' S [0.2]; S -> 'w' [0.8]",
}


@pytest.mark.parametrize(("text", "expected"), CLEAN.items())
def test_clean_grammars_read_without_a_warning(text, expected):
    assert read(text) == (expected, [])


REFUSED = {
    "S -> 'a'\nNP VP": "line 2: This line is not a rule",
    "S -> 'a | 'b'": "quote is not closed",
    "S -> 'a' [0.5] | 'b'": "no weight",
    "S -> A -> b": "second arrow",
    "": "no rules",
}


@pytest.mark.parametrize(("text", "message"), REFUSED.items())
def test_refusals_name_the_cause(text, message):
    with pytest.raises(GrammarError, match=message):
        Grammar.from_string(text)
