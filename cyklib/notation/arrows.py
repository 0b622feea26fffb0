"""Rules written with arrows. The dialects differ only in what they make of a bare piece."""

import re
from collections.abc import Callable

from cyklib.notation import letters
from cyklib.notation.lines import BRACKETED, entries
from cyklib.notation.scanner import NUMBER, Alternative, scan, weight
from cyklib.notation.source import Source, unescape
from cyklib.rules import EMPTY_NAMES, PLAIN_NAME, Rule, Symbol, Terminal

Dialect = Callable[[Source, list[Alternative], set[str]], list[Alternative]]

A_QUOTED_WORD = re.compile(r"""(?:^|[\s|>])(?:'[^']|"[^"]|[‘“„][^‘’“”])""")
EBNF = (
    "{} looks like EBNF ({}), which is not a plain context-free rule. Write it out with more "
    "rules, as in As -> A As | ε. If it is meant as words, {}."
)
OPERATORS = {
    "*": "repetition with *",
    "+": "repetition with +",
    "{": "repetition with { }",
    "?": "an option with ?",
    "[": "an option with [ ]",
    "(": "a group or option with ( )",
}


def read(source: Source) -> list[Rule]:
    found = entries(source)
    names = {entry.lhs for entry in found}
    quoted = source.notation == "nltk" or (
        source.notation in (None, "bnf")
        and any(A_QUOTED_WORD.search(re.sub(r"\s(#|//).*", "", entry.body)) for entry in found)
    )
    alternatives = [each for entry in found for each in scan(entry, source, names, quoted)]
    alternatives = _bare_weights(alternatives, source, quoted)
    if not quoted:
        alternatives = [word for each in alternatives for word in _word_set(each, source, names)]
    source.notation = source.notation or _detect(alternatives, source, names, quoted)
    alternatives = _drop_empty(alternatives, source, names)
    return rules_of(DIALECTS[source.notation](source, alternatives, names), source)


def rules_of(alternatives: list[Alternative], source: Source) -> list[Rule]:
    bare = [each for each in alternatives if each.weight is None]
    if 0 < len(bare) < len(alternatives):
        cure = "Give every alternative a weight, as in [0.5], or none."
        raise source.error(f"A rule for {bare[0].lhs} has no weight. {cure}", bare[0].line)
    return [Rule(each.lhs, tuple(each.pieces), each.weight) for each in alternatives]


def _detect(alternatives: list[Alternative], source: Source, names: set[str], quoted: bool) -> str:
    if quoted:
        return "nltk"
    return "letters" if letters.seem_unspaced(alternatives, source, names) else "slides"


def _nltk(source: Source, alternatives: list[Alternative], names: set[str]) -> list[Alternative]:
    """Words are in quotes; all else is a name."""
    for line, _, pieces, _ in alternatives:
        for at, piece in enumerate(pieces):
            if piece in names and "\\" not in piece or isinstance(piece, Terminal):
                continue
            if "\\" in piece:
                pieces[at] = unescape(piece)
            elif not PLAIN_NAME.fullmatch(piece) or (piece[-1] == "+" and piece[:-1] in names):
                refuse_operators(piece, "put each in quotes", source, line)
                cure = "This grammar quotes its words, so put it in quotes too."
                raise source.error(f"{piece} is not a name. {cure}", line)
    return alternatives


def _slides(source: Source, alternatives: list[Alternative], names: set[str]) -> list[Alternative]:
    """Symbols have spaces between them, and whatever has no rules is a word."""

    def symbol(piece: Symbol, line: int) -> Symbol:
        if isinstance(piece, Terminal) or piece in names:
            return piece
        if not source.chosen and not piece.isalnum():
            core = piece.strip("()[]{}*+?,;.")
            if any(part in names for part in [core, *re.split(r"[()+*,;]", piece)]):
                refuse_operators(piece, "put spaces round each", source, line)
                raise source.error(f"{piece} has a nonterminal in it. Put spaces round it.", line)
            if core and piece[-1] in ",;":
                cure = "Write | between alternatives, and nothing at the end of a rule."
                raise source.error(f"{piece} ends in punctuation. {cure}", line)
        return Terminal(piece)

    return [a._replace(pieces=[symbol(p, a.line) for p in a.pieces]) for a in alternatives]


DIALECTS: dict[str, Dialect] = {"nltk": _nltk, "slides": _slides, "letters": letters.read}


def refuse_operators(piece: str, cure: str, source: Source, line: int) -> None:
    for operator, name in OPERATORS.items():
        if operator in piece:
            raise source.error(EBNF.format(piece, name, cure), line)


def _bare_weights(
    alternatives: list[Alternative], source: Source, quoted: bool
) -> list[Alternative]:
    """`S -> NP VP .8 | S conj S (0.2)`: weights, if every alternative ends in a number."""
    numbers = []
    for each in alternatives:
        last = each.pieces[-1] if each.pieces and each.weight is None else None
        if not isinstance(last, str) or not (match := re.fullmatch(rf"\(?({NUMBER})\)?", last)):
            break
        numbers.append(match[1])
    else:
        if any("." in number for number in numbers):
            return [
                each._replace(pieces=each.pieces[:-1], weight=weight(number, source, each.line))
                for each, number in zip(alternatives, numbers, strict=True)
            ]
    for each in alternatives if not quoted and not source.chosen else ():
        if len(each.pieces) > 1 and re.fullmatch(r"\(?0?\.\d+\)?", str(each.pieces[-1])):
            cure = "Give every alternative a weight, as in [0.5], or none."
            raise source.error(f"Only some rules end in a weight. {cure}", each.line)
    return alternatives


def _word_set(each: Alternative, source: Source, names: set[str]) -> list[Alternative]:
    """`N -> {ball, garden}` lists words; the braces in `S -> { S }` are words themselves."""
    if not each.pieces or not str(each.pieces[0]).startswith("{"):
        return [each]
    text = " ".join(map(str, each.pieces))
    items = [item.split() for item in text[1:-1].split(",") if item.strip() not in ("", "...", "…")]
    words = [word for item in items for word in item]
    is_list = "," in text or (len(each.pieces) == 1 and text[1:-1].isalpha())
    if not (text.endswith("}") and is_list and words) or any(
        (word in names and len(items) < 3) or BRACKETED.search(word) for word in words
    ):
        return [each]
    if each.weight is not None:
        cure = "Write them with | between, each with its weight."
        raise source.error(f"The words in braces share one weight. {cure}", each.line)
    return [each._replace(pieces=[Terminal(word) for word in item]) for item in items]


def _drop_empty(
    alternatives: list[Alternative], source: Source, names: set[str]
) -> list[Alternative]:
    """Take out the many spellings of the empty string."""
    spelt = False
    for each in alternatives:
        alone = len(each.pieces) == 1
        for piece in list(each.pieces):
            if isinstance(piece, Terminal):
                empty = not piece.word
            else:
                name = letters.plain(piece).casefold()
                empty = piece not in names and name in EMPTY_NAMES
                # In `T -> λ x . T` it is a word. No one needs an ε in a longer rule.
                if empty and not alone and source.notation != "nltk" and name not in "εɛ":
                    empty = False
                    source.guess("In a longer rule {} was read as a word, not as ε.", piece)
            if empty:
                each.pieces.remove(piece)
                spelt = True
    if "e" not in names and not spelt:
        _lone_e(alternatives, source, names)
    return alternatives


def _lone_e(alternatives: list[Alternative], source: Source, names: set[str]) -> None:
    """An `e` that always stands alone is ε, unless it stands in a list of letters or words."""
    lone = [each for each in alternatives if each.pieces == ["e"]]
    if not lone:
        return
    others = [each for each in alternatives if each.pieces != ["e"]]
    bare = [piece for each in others for piece in each.pieces if isinstance(piece, str)]
    if any(p == "e" or (source.notation == "letters" and "e" in p and p != "id") for p in bare):
        return
    owners = {each.lhs for each in lone}
    siblings = [each.pieces for each in others if each.lhs in owners]
    words = [pieces for pieces in siblings if len(pieces) == 1 and pieces[0] not in names]
    in_a_list = len(words) > 2 * len(owners) or ["d"] in words and ["f"] in words
    in_a_lexicon = len(words) == len(siblings) and not all(map(letters.SHORT.fullmatch, owners))
    if source.notation != "nltk" and (in_a_list or in_a_lexicon):
        source.doubt("A lone e was read as the letter e. For the empty string, write ε or eps.")
        return
    source.doubt("A lone e was read as the empty string, ε. For the letter, write 'e' in quotes.")
    for each in lone:
        each.pieces.clear()
