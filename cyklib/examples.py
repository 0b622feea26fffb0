"""The lectures' examples. Each is a grammar and a sentence: `parse(*examples.TIME_FLIES)`."""

from typing import NamedTuple

from cyklib.grammar import Grammar


class Example(NamedTuple):
    grammar: Grammar
    sentence: str


_PIE = """
    S -> NP VP [0.8] | S conj S [0.2]
    NP -> Noun [0.2] | Det Noun [0.4] | NP PP [0.2] | NP conj NP [0.2]
    VP -> Verb [{}] | Verb NP [0.3] | Verb NP NP [0.1] | VP PP [{}]
    PP -> P NP [1.0]
    """
_FLIGHTS = """
    S -> NP VP | VP | Aux NP VP | WhNP Aux NP VP
    NP -> Pronoun | ProperNoun | Det Nominal
    Nominal -> Noun | Nominal Noun | Nominal PP
    VP -> Verb | Verb NP | Verb NP PP | Verb PP
    PP -> Preposition NP
    WhNP -> what;  Aux -> does | do;  Pronoun -> I | you | me;  Preposition -> from | to | on
    Det -> a | the | this | these | that;  ProperNoun -> 'John' | 'Boston' | 'Denver'
    Noun -> flight | flights | morning | meal | book
    Verb -> book | prefer | include | leave | leaves | sneezed
    """
_JOHN = "John_Noun eats_Verb pie_Noun with_P cream_Noun"

_TEXTS = {
    "TIME_FLIES": (
        """
        S -> NP VP | Vst NP | S PP
        VP -> V NP | VP PP | flies
        NP -> Det N | NP PP | NP NP | time | flies
        PP -> P NP
        Vst -> time;  P -> like;  V -> like;  Det -> an;  N -> arrow
        """,
        "time flies like an arrow",
    ),
    "ANBN": (
        """
        S -> ε | A B | X B
        T -> A B | X B
        X -> A T;  A -> a;  B -> b
        """,
        "aaabbb",
    ),
    "KIDS": (
        """
        S -> NP VP;  NP -> Det N | NP PP;  VP -> V NP | VP PP;  PP -> P NP
        Det -> the;  N -> kids | box | floor;  V -> opened;  P -> on
        """,
        "the kids opened the box on the floor",
    ),
    "SUSHI": (
        """
        S -> NP VP
        NP -> NP PP | sushi | I | chopsticks | you
        VP -> VP PP | Verb NP
        Verb -> eat;  PP -> Prep NP;  Prep -> with
        """,
        "I eat sushi with chopsticks",
    ),
    "TUNA": (
        """
        S -> NP VP
        NP -> NP PP | sushi | we | tuna
        VP -> VP PP | Verb NP
        Verb -> eat;  PP -> Prep NP;  Prep -> with
        """,
        "we eat sushi with tuna",
    ),
    "CATALAN": ("S -> S S | a", "aaaaa"),
    "LONG_RULES": (
        """
        S -> NP VP
        NP -> Det N | Det N PNP
        PNP -> Prep NP
        VP -> V | V NP | V NP PNP
        V -> ate;  Det -> the | a;  N -> cat | mouse | garden;  Prep -> in
        """,
        "the cat ate a mouse in the garden",
    ),
    "EMPTY_OBJECT": (
        """
        VP -> V NP
        NP -> DT Noun | ε
        V -> eat;  DT -> the;  Noun -> cake
        """,
        "eat",
    ),
    "MIXED_RULE": (
        """
        VP -> ADV eat NP
        ADV -> often;  NP -> sushi
        """,
        "often eat sushi",
    ),
    "CAT": (
        """
        S -> NP VP;  VP -> V;  VP -> V NP;  NP -> Det N
        N -> cat;  Det -> the;  Det -> a;  N -> mouse;  V -> ate
        """,
        "the cat ate a mouse",
    ),
    "FLIGHTS": (_FLIGHTS, "does this flight include a meal"),
    "FORK": (
        """
        S -> NP VP;  VP -> V NP | VP PP;  NP -> she | Det N | NP PP;  PP -> P NP
        V -> ate;  Det -> a;  N -> fish | fork;  P -> with
        """,
        "she ate a fish with a fork",
    ),
    "OLD_MEN": (
        "NP -> Adj NP | NP Conj NP | men | women;  Adj -> old;  Conj -> and",
        "old men and women",
    ),
    "BOOK": (
        """
        S -> NP VP | Aux NP VP | VP
        NP -> Det Nominal | ProperNoun
        Nominal -> Noun | Noun Nominal
        VP -> Verb | Verb NP
        Det -> that | this | a;  Noun -> book | flight | meal;  ProperNoun -> Houston
        Verb -> book | include;  Aux -> does
        """,
        "book that flight",
    ),
    "CREDIT_CARD": (
        """
        S -> NP VP;  VP -> V NP;  NP -> she | Det N | Det N N
        N -> credit card | credit | card;  V -> lost;  Det -> her
        """,
        "she lost her credit card",
    ),
    "PIE": (_PIE.format(0.3, 0.3), _JOHN),
    "PIE_TIED": (_PIE.format(0.4, 0.2), _JOHN),
}


def __getattr__(name: str) -> Example:
    """An example is read when it is first used, which keeps `import cyklib` quick."""
    if name not in _TEXTS:
        raise AttributeError(f"There is no example {name}. Choose from: {', '.join(_TEXTS)}.")
    text, sentence = _TEXTS[name]
    globals()[name] = example = Example(Grammar.from_string(text, notation="slides"), sentence)
    return example


def __dir__() -> list[str]:
    return list(_TEXTS)
