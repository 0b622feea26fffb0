"""Fill the marks into a copy of the gradebook that was downloaded from Canvas or Moodle."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from cyklib.errors import CyklibError
from cyklib.files import read_text
from cyklib.grading.results import GRADED
from cyklib.grading.rows import Row

NUMBER = re.compile(r"([0-9][0-9.,'\s]*?)(?:([.,])([0-9]+))?")
TOTAL = re.compile(r" total \(Real\)$|(Current|Final|Override) (Score|Points|Grade) \(", re.I)
CANVAS_ASSIGNMENT = re.compile(r"(.*) \([0-9]+\)", re.S)
MOODLE_ITEM = re.compile(r"(?:[^:]*: )?(.*) \(Real\)", re.S | re.I)
PARTICIPANT = re.compile(r"[^\W\d][^\d@]*([0-9]+)")
OTHER_NAMES = ("sis login id", "sis user id", "username", "id number", "email address")

Table = list[list[str]]


@dataclass
class Person:
    line: int  # in the table
    name: str
    lms_id: str = ""
    maximum: float | None = None
    group: str = ""
    locked: bool = False


@dataclass
class Gradebook:
    path: Path
    table: Table
    delimiter: str
    column: int
    people: list[Person]

    def fill(self, rows: Iterable[Row], out: Path) -> str:
        """Write out/gradebook.csv, and say what was and was not filled."""
        table, point = [list(line) for line in self.table], self._decimal_point()
        aliases = {person.line: self._aliases(person) for person in self.people}
        matches = [(row, *self._match(row, aliases)) for row in rows]
        claims = Counter(person.line for _, people, _ in matches for person in people)
        notes: dict[str, list[str]] = {}
        filled = 0
        for row, people, problem in matches:
            who = row.student + (f" ({row.lms_id})" if row.lms_id else "")
            if problem:
                notes.setdefault(f"Not filled, {problem}", []).append(who)
                continue
            for person in people:
                line = table[person.line]
                line += [""] * (self.column + 1 - len(line))
                old = line[self.column].strip()
                if why := _why_not(row, person, old, claims[person.line]):
                    notes.setdefault(f"Not filled, {why}", []).append(who)
                    continue
                mark = _mark(row, person, notes)
                if old not in ("", "-") and _number(old) != mark:
                    notes.setdefault("Earlier marks replaced", []).append(f"{who} had {old}")
                line[self.column] = f"{mark:.4f}".rstrip("0").rstrip(".").replace(".", point)
                filled += 1
        if absent := [person.name for person in self.people if not claims[person.line]]:
            notes["In the gradebook, with no submission matched"] = absent
        target = self._write(table, out)
        heading = self.table[0][self.column]
        lines = [f"Filled {filled} of {len(self.people)} marks under {heading!r} in {target}."]
        lines += [f"{k}: {'; '.join(names)}." if names else f"{k}." for k, names in notes.items()]
        return "\n".join(lines)

    def _match(self, row: Row, aliases: dict[int, set[str]]) -> tuple[list[Person], str]:
        """Whose mark this is; or whose it might be, and why it is not filled."""
        name = _name(row.student)
        # Moodle puts the group's number where a participant's would be, so groups come first.
        people = [p for p in self.people if p.group and _name(p.group) == name]
        if people:
            one_group = len({person.group for person in people}) == 1
            return people, "" if one_group else "since several groups in the gradebook fit"
        if row.lms_id and any(person.lms_id for person in self.people):
            people = [p for p in self.people if p.lms_id == row.lms_id]
            people = [p for p in people if not p.group or _name(p.name) in name]
        else:
            people = [person for person in self.people if name in aliases[person.line]]
        if len(people) > 1:
            return people, "since several people in the gradebook fit"
        return people, "" if people else "since no one in the gradebook fits"

    def _aliases(self, person: Person) -> set[str]:
        """What a folder or file may be named after."""
        line, header = self.table[person.line], _header(self.table)
        others = [_cell(line, _index(header, heading)) for heading in OTHER_NAMES]
        last, _, first = person.name.partition(",")
        return {_name(name) for name in [person.name, f"{first} {last}", *others]} - {""}

    def _decimal_point(self) -> str:
        """As the file's own numbers have it, those in and beside the column first."""
        for columns in (slice(self.column, self.column + 2), slice(None)):
            for line in self.table[1:]:
                for cell in line[columns]:
                    if (match := NUMBER.fullmatch(cell.strip())) and match[2]:
                        return match[2]
        return "."

    def _write(self, table: Table, out: Path) -> Path:
        target = out / "gradebook.csv"
        try:
            if target.exists() and self.path.exists() and target.samefile(self.path):
                raise CyklibError(
                    f"{self.path} would be overwritten by its filled copy. Move it out of {out} "
                    "and run the command again."
                )
            out.mkdir(parents=True, exist_ok=True)
            with target.open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file, delimiter=self.delimiter).writerows(table)
        except OSError as problem:
            raise CyklibError(
                f"Cannot write {target}: {problem.strerror}. Close it if it is open in Excel."
            ) from None
        return target


def _why_not(row: Row, person: Person, old: str, claims: int) -> str:
    if claims > 1:
        return "since several submissions fit one person"
    if row.score is None:
        why = "written answers to mark" if row.status.startswith(GRADED) else row.status
        return f"with no score ({why})"
    if person.locked or old.upper() in ("EX", "N/A"):
        return "since the mark is locked, excused (EX) or not assigned (N/A)"
    return ""


def _mark(row: Row, person: Person, notes: dict[str, list[str]]) -> float:
    assert row.score is not None
    if not person.maximum:
        notes[f"The file gives no maximum, so the marks are out of {row.max_score:g}"] = []
    elif row.max_score and person.maximum != row.max_score:
        notes[f"Scaled from {row.max_score:g} points to the column's {person.maximum:g}"] = []
        return round(row.score * person.maximum / row.max_score, 2)
    return round(row.score, 4)


def read_gradebook(path: Path, column: str | None, assignment: str) -> Gradebook:
    table, delimiter = _read_table(path)
    header = _header(table)
    if "id" in header and header[0] in ("student", "lastname"):
        at = _choose(path, table[0], CANVAS_ASSIGNMENT, column, assignment)
        people = _canvas(table, at)
    elif header[:2] in (["first name", "last name"], ["first name", "surname"]):
        at = _choose(path, table[0], MOODLE_ITEM, column, assignment)
        people = [Person(n, " ".join(line[:2])) for n, line in _lines(table)]
    elif _is_worksheet(table):
        at = _grade_column(path, table, column)
        people = _worksheet(table, at)
    else:
        raise CyklibError(
            f"{path} is not Canvas's gradebook export, Moodle's grading worksheet or Moodle's "
            f"grade export in English: it begins with {', '.join(table[0][:3])[:80]!r}. "
            "Download one of these as CSV, and leave its rows and columns as they are."
        )
    if not people:
        raise CyklibError(f"{path} lists no students. Download it again, with no filter on.")
    return Gradebook(path, table, delimiter, at, people)


def _read_table(path: Path) -> tuple[Table, str]:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise CyklibError(f"{path} is a spreadsheet. Download the gradebook as CSV.")
    text = re.sub(r"\Asep=.\s*", "", read_text(path).lstrip("\r\n"))  # Excel's hint
    # The first heading holds no separator, whatever the assignments are called.
    first = re.match(r"[^\r\n]*?([,;\t])", text) or re.match(r'"?First name"?(:)', text)
    delimiter = first[1] if first else ","
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # Moodle includes online text
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    try:
        table = list(reader)
    except csv.Error as problem:
        raise CyklibError(
            f"{path} is damaged at line {reader.line_num}: {problem}. Download it again."
        ) from None
    if not table:
        raise CyklibError(f"{path} is empty. Download it again.")
    for number, line in enumerate(table, 1):
        if any(cell.strip() for cell in line[len(table[0]) :]):
            raise CyklibError(f"{path}: row {number} is longer than the first. Download it again.")
    return table, delimiter


def _canvas(table: Table, at: int) -> list[Person]:
    """The rows without an ID say how marks are posted, and the points possible."""
    header = _header(table)
    ids, names = header.index("id"), 2 if header[0] == "lastname" else 1
    maxima = [_number(_cell(line, at)) for _, line in _lines(table) if not _cell(line, ids)]
    maximum = next((number for number in maxima if number is not None), None)
    return [
        Person(n, ", ".join(line[:names]), _cell(line, ids).removesuffix(".0"), maximum)
        for n, line in _lines(table)
        if _cell(line, ids)
    ]


def _is_worksheet(table: Table) -> bool:
    """In any language, the first cells are one word and a number."""
    firsts = [_cell(line, 0) for _, line in _lines(table)]
    if _header(table)[0] == "identifier":
        return True
    one_word = len({first.rstrip("0123456789") for first in firsts}) == 1
    return one_word and len(table[0]) >= 6 and all(map(PARTICIPANT.fullmatch, firsts))


def _grade_column(path: Path, table: Table, column: str | None) -> int:
    header = _header(table)
    at = _index(header, "grade")  # a worksheet is of one assignment, so there is no choice
    at = _index(header, column.strip().casefold()) if at is None and column else at
    if at is None:
        raise CyklibError(
            f"Which column of {path} is for the grade? Give --column one of: {_list(table[0])}."
        )
    if not all(_number(_cell(line, at + 1)) for _, line in _lines(table)):
        raise CyklibError(
            f"{path} has no maximum beside {table[0][at]!r}. "
            "Set the assignment's grade type to Point, and download the worksheet again."
        )
    return at


def _worksheet(table: Table, at: int) -> list[Person]:
    header = _header(table)
    name, group, changeable = (
        _index(header, heading) for heading in ("full name", "group", "grade can be changed")
    )
    return [
        Person(
            n,
            _cell(line, name) or line[0],
            match[1] if (match := PARTICIPANT.fullmatch(_cell(line, 0))) else "",
            _number(_cell(line, at + 1)),
            _cell(line, group),
            _cell(line, changeable).casefold() == "no",
        )
        for n, line in _lines(table)
    ]


def _choose(
    path: Path, header: list[str], form: re.Pattern[str], column: str | None, assignment: str
) -> int:
    """The one assignment's column that was named, or else that fits the master's name."""
    titles = {
        at: match[1]
        for at, heading in enumerate(header)
        if (match := form.fullmatch(heading.strip())) and not TOTAL.search(heading)
    }
    if not titles:
        raise CyklibError(
            f"{path} has no column for an assignment's points. Publish the assignment and "
            "export again (in Moodle, with the display type Real)."
        )
    wanted = _words(column or assignment)
    fits = [at for at in titles if column and header[at].strip() == column.strip()]
    fits = fits or [at for at in titles if wanted in (_words(titles[at]), _words(header[at]))]
    if not fits and not column:
        fits = [at for at, title in titles.items() if _fits(set(wanted), set(_words(title)))]
    if len(fits) != 1:
        raise CyklibError(
            f"{'Several columns' if fits else 'No column'} of {path} "
            f"{'fit' if fits else 'fits'} {column or assignment!r}. "
            f"Give --column one of: {_list(header[at] for at in titles)}."
        )
    return fits[0]


def _fits(wanted: set[str], title: set[str]) -> bool:
    """05_cyk fits "Homework 5: CYK" and "CYK parsing", but not "CYK 2"."""
    if not any(word.isdigit() for word in title):
        wanted = {word for word in wanted if not word.isdigit()} or wanted
    return bool(wanted) and wanted <= title


def _words(text: str) -> list[str]:
    words = re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFKC", text).casefold())
    return [word.lstrip("0") or "0" for word in words]


def _name(text: str) -> str:
    """Without case, spaces and punctuation, which file names lose. Accents count."""
    text = unicodedata.normalize("NFKC", text).casefold()
    return "".join(char for char in text if unicodedata.category(char)[0] in "LMN")


def _number(text: str) -> float | None:
    match = NUMBER.fullmatch(text)
    return float(re.sub(r"\D", "", match[1]) + "." + (match[3] or "0")) if match else None


def _header(table: Table) -> list[str]:
    return [" ".join(heading.split()).casefold() for heading in table[0]]


def _lines(table: Table) -> list[tuple[int, list[str]]]:
    return [(n, line) for n, line in enumerate(table) if n and "".join(line).strip()]


def _index(header: list[str], heading: str) -> int | None:
    return header.index(heading) if heading in header else None


def _cell(line: list[str], at: int | None) -> str:
    return line[at].strip() if at is not None and at < len(line) else ""


def _list(headings: Iterable[str]) -> str:
    return ", ".join(f'"{heading}"' for heading in headings)
