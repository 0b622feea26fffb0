"""Who handed in what: a notebook, a folder, or the zip from Canvas or Moodle."""

import os
import re
import shutil
import stat
import tempfile
import unicodedata
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cyklib.errors import CyklibError
from cyklib.grading.results import File, Submission

MAX_BYTES, MAX_FILES = 4_000_000_000, 50_000  # unpacked, for the whole class
MAX_STUDENT_BYTES, MAX_STUDENT_FILES = 200_000_000, 5_000  # in one student's own zip

LITTER = re.compile(r"\.ipynb_checkpoints|__MACOSX|\.DS_Store|\._.*|Thumbs\.db|desktop\.ini", re.I)
CANVAS = re.compile(
    r"(?:(?=(?:LATE_)?anon_)|(?P<name>[^\s.]*?)_)"
    r"(?:(?P<late>LATE|late)_)?(?P<id>anon_[A-Za-z0-9]+|[1-9][0-9]*)_"
    r"(?:(?P<upload>[1-9][0-9]*)_(?P<file>.+)|(?:text|link)\.html)"
)
MOODLE = re.compile(r"(?P<name>.*?)(?:_(?P<id>[0-9]+))?_assignsubmission_[a-z]")
COPY = re.compile(r"(?:-(?:Copy)?([0-9]{1,3})| ?\(([0-9]{1,3})\))(?=(?:\.\w+)*$)")


@dataclass
class Item:
    parts: tuple[str, ...]
    path: Path | None = None  # None for a folder
    age: tuple[int, ...] = ()  # the greater, the newer
    note: str = ""  # why it was not opened


class Owner(NamedTuple):
    student: str
    lms_id: str = ""
    late: bool = False
    upload: int = 0  # Canvas numbers the files in the order in which they arrive


@contextmanager
def find_submissions(path: Path, skip: list[Path]) -> Iterator[list[Submission]]:
    """Sorted by student. What came out of a zip can be read until the block ends."""
    with tempfile.TemporaryDirectory(prefix="cyklib-", ignore_cleanup_errors=True) as folder:
        scratch = Scratch(Path(folder))
        try:
            items, depth = _listed(path, {other.resolve() for other in skip}, scratch)
            submissions = _submissions(items, depth, scratch)
        except OSError as problem:
            raise CyklibError(
                f"Cannot read {problem.filename or path}: {problem.strerror}. Check the path."
            ) from None
        if not submissions:
            raise CyklibError(
                f"There are no submissions in {path}. Name a notebook, a folder of notebooks, "
                "or the zip from Canvas or Moodle."
            )
        yield sorted(submissions, key=lambda s: (s.student.casefold(), s.student, s.lms_id))


def _listed(path: Path, skip: set[Path], scratch: "Scratch") -> tuple[list[Item], int]:
    """All that is there, and how many folders are wrapped around it."""
    if stat.S_ISDIR(path.stat().st_mode):
        return list(_walk(path.resolve(), (), skip, scratch)), 0
    if not path.is_file():
        raise CyklibError(f"{path} is not an ordinary file. Name a notebook, a folder or a zip.")
    if not _is_zip(path.name) and (path.suffix or not zipfile.is_zipfile(path)):
        return [Item((_tidy(path.name),), path)], 0
    try:
        items = scratch.unpack(path, MAX_BYTES, MAX_FILES)
    except BadZip as problem:
        raise CyklibError(
            f"{path} is refused: {problem}. Download it again, or, if you trust it, "
            "unpack it yourself and name the folder."
        ) from None
    return items, 1 if _is_wrapped(items) else 0


def _is_wrapped(items: list[Item]) -> bool:
    """One folder around everything, unless it is one student's: by its name, or its one file."""
    tops = _children(items, 0)
    if len(tops) != 1 or _owners(list(tops)):
        return False
    if any(item.path and len(item.parts) == 1 for item in items):
        return False
    inside = [item for item in items if len(item.parts) > 1]
    return len(inside) > 1 or bool(_owners([item.parts[-1] for item in inside]))


def _walk(
    folder: Path, parts: tuple[str, ...], skip: set[Path], scratch: "Scratch"
) -> Iterator[Item]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as problem:
        if not parts:
            raise
        yield Item(parts, scratch.empty, note=str(problem.strerror))
        return
    if parts and not any(other.is_relative_to(folder) for other in skip):
        yield Item(parts)
    for path in paths:
        if path in skip or LITTER.fullmatch(path.name):
            continue
        here, status = (*parts, _tidy(path.name)), path.lstat()
        if stat.S_ISDIR(status.st_mode) and path.resolve() == path:  # not a Windows junction
            yield from _walk(path, here, skip, scratch)
        elif stat.S_ISREG(status.st_mode):
            yield Item(here, path, (int(status.st_mtime), _copy_number(here)))
        else:
            yield Item(here, scratch.empty, note="it is a link or a special file")


def _submissions(items: list[Item], depth: int, scratch: "Scratch") -> list[Submission]:
    found: dict[object, list[tuple[Owner, list[Item]]]] = defaultdict(list)
    for owner, from_lms, own in _shares(items, depth):
        # Only the LMS can say that two things are one student's. Equal stems prove nothing.
        found[(owner.student, owner.lms_id) if from_lms else len(found)].append((owner, own))
    return [_submission(shares, scratch) for shares in found.values()]


def _shares(items: list[Item], depth: int) -> Iterator[tuple[Owner, bool, list[Item]]]:
    """Each file and folder at this depth: whose it is, whether the LMS says so, and its content."""
    children = _children(items, depth)
    owners = _owners(list(children))
    for name, own in children.items():
        if name in owners:
            yield owners[name], True, own
            continue
        loose = [item for item in own if item.path and len(item.parts) == depth + 1]
        folder = [item for item in own if not item.path or len(item.parts) > depth + 1]
        for item in loose:
            yield Owner(PurePosixPath(name).stem), False, [item]
        if _is_download(folder, depth + 1):
            yield from _shares(folder, depth + 1)
        elif folder:
            yield Owner(name), False, folder


def _children(items: list[Item], depth: int) -> dict[str, list[Item]]:
    children = defaultdict(list)
    for item in items:
        if len(item.parts) > depth:
            children[item.parts[depth]].append(item)
    return children


def _is_download(items: list[Item], depth: int) -> bool:
    """One name like Canvas's, in a student's folder, may be chance."""
    names = list(_children(items, depth))
    return _names_several(names) or any(MOODLE.match(name) for name in names)


def _names_several(names: list[str]) -> bool:
    return len({owner.lms_id for owner in _owners(names).values()}) > 1


def _owners(names: list[str]) -> dict[str, Owner]:
    """What the names say, for those that an LMS made."""
    owners = {}
    matches = [match for name in names if (match := CANVAS.fullmatch(name))]
    # In Canvas a user has one name and so has an upload, unlike hw_1_2_ann and hw_1_2_bob.
    meanings = defaultdict(set)
    for match in matches:
        meanings[match["id"], ""].add(match["name"])
        meanings[match["id"], match["upload"]].add(COPY.sub("", match["file"] or "").split(".")[0])
    doubtful = {lms_id for (lms_id, _), values in meanings.items() if len(values) > 1}
    for match in matches:
        student, lms_id = match["name"], match["id"]
        if lms_id not in doubtful:
            late, upload = bool(match["late"]), int(match["upload"] or 0)
            owners[match.string] = Owner(student or lms_id, lms_id, late, upload)
    for name in names:
        if moodle := MOODLE.match(name):
            owners[name] = Owner(moodle["name"] or name, moodle["id"] or "")
    return owners


def _submission(shares: list[tuple[Owner, list[Item]]], scratch: "Scratch") -> Submission:
    dated = [
        ((owner.upload, *file.age), file.parts, File(_shown(file), file.path))
        for owner, items in shares
        for item in items
        for file in _opened(item, scratch)
        if file.path
    ]
    # The sort is stable: of two members of a zip with one name and time, the later comes first.
    dated.sort(key=lambda entry: entry[:2])
    newest = max((owner for owner, _ in shares), key=lambda owner: owner.upload)
    files = [file for _, _, file in reversed(dated)]
    return Submission(newest.student, files, newest.lms_id, newest.late)


def _opened(item: Item, scratch: "Scratch") -> list[Item]:
    """The files in a student's own zip. Anything else stays as it is."""
    if not item.path or item.note or not _is_zip(item.parts[-1]):
        return [item]
    try:
        members = scratch.unpack(item.path, MAX_STUDENT_BYTES, MAX_STUDENT_FILES)
    except BadZip as problem:
        return [replace(item, note=str(problem))]
    if _names_several(list(_children(members, 0))):
        return [replace(item, note="it holds a whole class, so grade it by itself")]
    return [
        replace(member, parts=item.parts + member.parts, age=item.age + member.age)
        for member in members
        if member.path
    ] or [item]


def _shown(item: Item) -> str:
    return "/".join(item.parts) + (f" (not opened: {item.note})" if item.note else "")


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _copy_number(parts: tuple[str, ...]) -> int:
    match = COPY.search(parts[-1])
    return int(match[1] or match[2]) if match else 0


def _tidy(name: str) -> str:
    """Text that can be printed and saved, with accents spelled as on Windows and Linux."""
    if re.search("[\udc80-\udcff]", name):  # bytes that were not UTF-8
        name = os.fsencode(name).decode("cp1252", "replace")
    return unicodedata.normalize("NFC", re.sub("[\0-\x1f\x7f-\x9f\ud800-\udfff]", "_", name))


class BadZip(Exception):
    """Why a zip is not opened."""


class Scratch:
    """Unpacks zips. No member's name decides where it is written."""

    def __init__(self, root: Path) -> None:
        self.root, self.used = root, 0
        self.empty = root / "nothing"  # stands in for what must not be read
        self.empty.touch()

    def unpack(self, path: Path, max_bytes: int, max_files: int) -> list[Item]:
        folder, before = Path(tempfile.mkdtemp(dir=self.root)), self.used
        try:
            with _reading(), zipfile.ZipFile(path) as archive:
                members = archive.infolist()
                _check(members, max_bytes, max_files)
                items = [self._item(archive, m, folder / str(n)) for n, m in enumerate(members)]
        except BadZip:
            shutil.rmtree(folder, ignore_errors=True)
            self.used = before
            raise
        return [item for item in items if item.parts]

    def _item(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, folder: Path) -> Item:
        parts = _parts(member)
        for at, part in enumerate(parts):
            if LITTER.fullmatch(part):
                return Item(parts[:at])
        if not parts or member.filename.endswith(("/", "\\")):
            return Item(parts)
        if stat.S_IFMT(member.external_attr >> 16) in (stat.S_IFLNK, stat.S_IFCHR, stat.S_IFBLK):
            return Item(parts, self.empty, note="it is a link or a special file")
        target = folder / _legal(parts[-1])
        with archive.open(member) as source:
            # zipfile gives no more than the size that was checked, and fails if there is more.
            self._write(b"", target)
            while chunk := source.read(1 << 20):
                self._write(chunk, target)
        time = int("".join(f"{number:02}" for number in member.date_time))
        return Item(parts, target, (time, _copy_number(parts)))

    def _write(self, chunk: bytes, target: Path) -> None:
        """These failures are no one student's, so they stop the run."""
        self.used += len(chunk)
        if self.used > MAX_BYTES:
            raise CyklibError(
                f"The zips unpack to more than {MAX_BYTES // 10**6} MB. Grade the class in parts."
            )
        try:
            target.parent.mkdir(exist_ok=True)
            with target.open("ab") as file:
                file.write(chunk)
        except OSError as problem:
            raise CyklibError(
                f"Cannot unpack into {self.root.parent}: {problem.strerror}. Make room there."
            ) from None


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except CyklibError:
        raise
    except PermissionError:
        raise BadZip("you have no permission to read it") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
        raise BadZip("it is damaged, or not a zip") from None


def _check(members: list[zipfile.ZipInfo], max_bytes: int, max_files: int) -> None:
    if len(members) > max_files:
        raise BadZip(f"it holds more than {max_files} files")
    if sum(member.file_size for member in members) > max_bytes:
        raise BadZip(f"it unpacks to more than {max_bytes // 10**6} MB")
    for member in members:
        if ".." in _parts(member) or re.match(r"([A-Za-z]:)?[/\\]", member.filename):
            raise BadZip(f"the path {member.filename[:80]!r} leads out of it")
        if member.flag_bits & 1:
            raise BadZip("it is encrypted")
        # zipfile puts no limit on the memory that the other methods take.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise BadZip("it is compressed by another method than Deflate")


def _parts(member: zipfile.ZipInfo) -> tuple[str, ...]:
    name = member.filename
    if not member.flag_bits & 0x800:  # many tools write UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return tuple(_tidy(part) for part in re.split(r"[/\\]", name) if part not in ("", "."))


def _legal(name: str) -> str:
    """A name that every system can store, as near to the real one as may be: errors quote it."""
    name = re.sub(r'[<>:"|?*]', "_", name).encode()[-120:].decode(errors="ignore").rstrip(". ")
    return "_" + name if re.match(r"(con|prn|aux|nul|com.|lpt.)? *(\.|$)", name, re.I) else name
