"""Find matrices and poses in text that has no grammar: logs, printouts, source code and YAML."""

import bisect
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from . import accounting, poses
from .blocks import Block, find_blocks
from .candidates import Candidate, names_a_transform
from .numerals import NUMBER
from .parts import NEAR, Part, parts_in
from .scanner import OPENCV, Token

_NAME = re.compile(rf"\b([^\W\d][\w ./-]*+)[\"']?\s*+[:=]?\s*+(?:{OPENCV}|(?:np\.)?array)?[\s(\[{{<|]*+\Z")
_WORD = re.compile(r"\b[^\W\d][\w./-]*+")
_NEXT_NUMBER = re.compile(rf"[ \t,;]*+\n?[ \t,;]*+({NUMBER})")
_MOST_ACCOUNTED = 2000
"""So many whole matrices are a list, in which nothing stands between them but their names."""


def find(text: str, tokens: list[Token]) -> tuple[list[Candidate], list[Part], str]:
    """The candidates of a clean text in order, damaged ones included; its parts; and what to say if there is none."""
    blocks, nothing = find_blocks(tokens)
    is_list = len(blocks) > _MOST_ACCOUNTED and all(block.count > 9 and not block.fault for block in blocks)
    parts = [] if is_list else parts_in(tokens)
    # A labeled vector beside a 3x3 looks like a fourth row.
    whole = [block for block in blocks if block.count == 16 and not block.fault]
    if labeled := [part for part in _apart(parts)[0] if part.role != "unknown" and not _is_in(part, whole)]:
        rest = (each for each in tokens if each.kind in ("open", "close") or not _is_in(each, labeled))
        others, other_nothing = find_blocks(rest)
        if any(block.count in (9, 12) and not block.fault for block in others):
            blocks, nothing = others, other_nothing
    found = [_candidate(text, blocks, at) for at in range(len(blocks))]
    found = _accounted(text, blocks, found, [part for part in parts if not _is_in(part, blocks)])
    return found, parts, poses.why_none(tokens, parts) or nothing


def find_poses(text: str, parts: list[Part]) -> Iterator[Candidate]:
    vectors, scales = _apart(parts)
    for group in filter(None, poses.grouped(vectors)):
        start, end = group[0].start, max(part.end for part in group)
        if pose := poses.pose_of([*group, *_scale_at(text, scales, start, end)], "", text[max(start - 60, 0) : start]):
            yield pose


def _apart(parts: list[Part]) -> tuple[list[Part], list[Part]]:
    """The vectors, and the single scales."""
    return [part for part in parts if part.numbers[1:]], [part for part in parts if not part.numbers[1:]]


def _scale_at(text: str, scales: list[Part], start: int, end: int) -> list[Part]:
    """A single scale within a stretch of the text, or on the line before or after it."""
    near = _between(scales, start - NEAR, end + NEAR)
    return [each for each in near if text.count("\n", each.end, start) + text.count("\n", end, each.start) <= 1][:1]


def _between(parts: list[Part], start: int, end: int) -> list[Part]:
    low, high = (bisect.bisect_left(parts, place, key=lambda part: part.start) for place in (start, end))
    return parts[low:high]


def _is_in(inner: Part | Token, outers: Sequence[Block | Part]) -> bool:
    """Whether it starts within one of some stretches of the text, which are in order."""
    at = bisect.bisect(outers, inner.start, key=lambda each: each.start)
    return at > 0 and inner.start < outers[at - 1].end


@lru_cache(maxsize=1024)
def _named(lead: str) -> tuple[str, str]:
    """The title and the name that stand at the end of some text."""
    name = _NAME.search(lead[-120:])
    return " ".join(_WORD.findall(re.sub(OPENCV, "", lead))[-3:]), " ".join(name[1].split()[-3:]) if name else ""


def _candidate(text: str, blocks: list[Block], at: int) -> Candidate:
    block, first = blocks[at], blocks[at].rows[0]
    lead = text[max(block.start - 200, min(blocks[at - 1].end if at else 0, block.start)) : block.start]
    numbers, lines, labels = zip(*((row.numbers, row.line, row.label) for row in block.rows))
    found = Candidate(list(numbers), list(lines), *_named(lead), lead, block.fault, first.factor, first.is_grid)
    if len(labels) == 3 and block.count == 9 and all(labels) and not found.is_sure and "row" not in labels[0].lower():
        found = found if found.other_meaning() else replace(found, name="points")
    elif (labels[1:] or not first.label) and found.name and not names_a_transform(found.name):
        # A title above rows says less than a key before a list does: it can only speak against them.
        found = found if found.other_meaning() else replace(found, name="")
    if block.last_line:
        found = found.noted(f"Joined the numbers on lines {first.line} to {block.last_line}")
    more = _NEXT_NUMBER.match(text, block.end) if block.count > 9 else None
    if more and "." in more[1] and not any(each.start < more.end() for each in blocks[at + 1 : at + 2]):
        found = found.doubted(f"More numbers follow the matrix {found.place}, and were not used")
    return found


def _accounted(text: str, blocks: list[Block], found: list[Candidate], parts: list[Part]) -> list[Candidate]:
    """Each matrix gets the parts that follow it; or those before it, where the text begins with a translation."""
    matrices = [at for at, each in enumerate(found) if parts and not (each.fault or each.other_meaning())]
    if not matrices:
        return found
    (vectors, scales), of_camera, found = _apart(parts), accounting.is_camera_file(text), list(found)
    moves = [part.start for part in vectors if poses.is_move(part)]
    comes_first = bool(moves) and moves[0] < blocks[matrices[0]].start and moves[-1] < blocks[matrices[-1]].start
    ends, starts = [0, *(blocks[at].end for at in matrices)], [*(blocks[at].start for at in matrices[1:]), len(text)]
    for at, previous, following in zip(matrices, ends, starts):
        start, end = blocks[at].start, blocks[at].end
        low = max(previous, start - NEAR) if comes_first or at == matrices[0] else start
        high = min(following, end + NEAR) if at == matrices[-1] or not comes_first else end
        # Whole numbers above a matrix are a header: a date, a version, sizes.
        near = _between(vectors, low, high)
        near = [part for part in near if part.start > start or part.role != "unknown" or "." in "".join(part.numbers)]
        places = [start, end, *(place for part in near if poses.is_move(part) for place in (part.start, part.end))]
        near += _scale_at(text, scales, min(places), max(places))
        found[at] = accounting.accounted(found[at], near, of_camera=of_camera)
    return found
