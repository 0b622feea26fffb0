"""The lectures' examples. Each is a grammar and a sentence: `parse(*examples.TIME_FLIES)`."""

from typing import TYPE_CHECKING, Any, NamedTuple

from cyklib.grammar import Grammar

if TYPE_CHECKING:
    from cyklib.dependency import HeadGrammar


class Example(NamedTuple):
    grammar: Grammar
    sentence: str


class HeadExample(NamedTuple):
    """For `cyklib.dependency`: `parse_dependencies(*examples.PIZZA)`."""

    grammar: "HeadGrammar"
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
    "LETTER": (
        """
        S -> NP VP;  VP -> V NP | VP PP;  NP -> Pronoun | Det N | NP PP;  PP -> P NP
        Pronoun -> they;  V -> hid;  Det -> the;  N -> letter | shelf;  P -> on
        """,
        "they hid the letter on the shelf",
    ),
    "PIE": (_PIE.format(0.3, 0.3), _JOHN),
    "PIE_TIED": (_PIE.format(0.4, 0.2), _JOHN),
}
_HEAD_TEXTS = {
    "PIZZA": (
        """
        NN -> DT NN (det) [0.99] | NN PP (prep) [0.3]
        PP -> PP NN (pobj) [0.95]
        VB -> NN VB (nsubj) [0.8] | VB NN (dobj) [0.7] | VB NN (iobj) [0.2]
        VB -> VB PP (prep) [0.5] | VB . (punct) [0.9]
        VB -> PP VB (prep) [0.008]
        NN -> NN VB (rcmod) [0.005] | NN* NN (appos) [0.004]
        """,
        "Bob_NN brought_VB the_DT pizza_NN to_PP Alice_NN ._.",
    ),
    "ANY_HEAD": ("_ -> _* _ | _ _*", "a b c"),
}


def __getattr__(name: str) -> Any:
    """An example is read when it is first used, which keeps `import cyklib` quick."""
    if name in _TEXTS:
        text, sentence = _TEXTS[name]
        globals()[name] = Example(Grammar.from_string(text, notation="slides"), sentence)
    elif name in _HEAD_TEXTS:
        from cyklib.dependency import HeadGrammar

        text, sentence = _HEAD_TEXTS[name]
        globals()[name] = HeadExample(HeadGrammar.from_string(text), sentence)
    else:
        names = ", ".join([*_TEXTS, *_HEAD_TEXTS])
        raise AttributeError(f"There is no example {name}. Choose from: {names}.")
    return globals()[name]


def __dir__() -> list[str]:
    """The examples that `parse` takes."""
    return list(_TEXTS)
