"""Find matrices and poses in text that has no grammar: logs, printouts, source code and YAML."""

import bisect
import re
from functools import lru_cache

from . import accounting, poses
from .blocks import Block, find_blocks
from .candidates import Candidate, names_a_transform
from .parts import NEAR, NUMBER, OPENCV, Part, parts_in

_SCALE_ENTRY = re.compile(rf"\bscale(?:[ _]factor)?[\"']? ?[:=] ?({NUMBER})(?![\w.]|[ ,]++[-+.\d])", re.IGNORECASE)
_NAME = re.compile(rf"\b([^\W\d][\w ./-]*+)[\"']?\s*+[:=]?\s*+(?:{OPENCV}|(?:np\.)?array)?[\s(\[{{<|]*+\Z")
_WORD = re.compile(r"\b[^\W\d][\w./-]*+")
_GOES_ON = re.compile(r"[ \t,;]*+\n?[ \t,;]*+[-+]?\d*+\.\d")
_MOST_ACCOUNTED = 2000
"""So many whole matrices are a list, in which nothing stands between them but their names."""


def find(text: str) -> tuple[list[Candidate], str]:
    """The candidates of a clean text in order, damaged ones included; and what to say if there is none."""
    blocks, nothing = find_blocks(text)
    is_list = len(blocks) > _MOST_ACCOUNTED and all(block.count > 9 and not block.fault for block in blocks)
    parts = [] if is_list else parts_in(text)
    # A labeled vector beside a 3x3 looks like a fourth row.
    if labeled := [part for part in parts if part.role != "unknown" and not _is_within(part, blocks, sure=True)]:
        others, other_nothing = find_blocks(masked := _masked(text, labeled))
        if any(block.count in (9, 12) and not block.fault for block in others):
            blocks, nothing, text = others, other_nothing, masked
    ends = [0, *(block.rows[-1].end for block in blocks)]
    found = [_candidate(block, text, end) for block, end in zip(blocks, ends)]
    beside = [part for part in parts if not _is_within(part, blocks)]
    _account(blocks, found, beside, text)
    return found, poses.why_none(text, parts) or nothing


def find_poses(text: str) -> list[Candidate]:
    found = []
    for group in poses.grouped(parts_in(text)):
        lead = text[max(group[0].start - 60, 0) : group[0].start] if group else ""
        if pose := poses.pose_of([*group, *_scales(text, group)], "", lead):
            found.append(pose)
    return found


def _is_within(part: Part, blocks: list[Block], *, sure: bool = False) -> bool:
    """Whether a part is a row of a block; if `sure`, of a whole 4x4."""
    at = bisect.bisect(blocks, part.start, key=lambda block: block.rows[0].start)
    block = blocks[at - 1] if at else None
    return (
        block is not None and part.start < block.rows[-1].end and (not sure or (block.count == 16 and not block.fault))
    )


def _masked(text: str, parts: list[Part]) -> str:
    pieces, end = [], 0
    for part in parts:
        if part.start >= end:
            pieces += [text[end : part.start], re.sub(r"[^\s()\[\]]", " ", text[part.start : part.end])]
            end = part.end
    return "".join(pieces) + text[end:]


@lru_cache(maxsize=1024)
def _named(lead: str) -> tuple[str, str]:
    """The title and the name that stand at the end of some text."""
    name = _NAME.search(lead[-120:])
    return " ".join(_WORD.findall(re.sub(OPENCV, "", lead))[-3:]), " ".join(name[1].split()[-3:]) if name else ""


def _candidate(block: Block, text: str, previous: int) -> Candidate:
    first, rows = block.rows[0], block.rows
    lead = text[max(first.start - 200, min(previous, first.start)) : first.start]
    title, name = _named(lead)
    found = Candidate(
        [row.numbers for row in rows], [row.line for row in rows], title, name, lead, block.fault, first.factor
    )
    found.is_by_rows = first.is_grid
    if block.is_wrapped:
        found.notes.append(f"Joined the numbers on lines {first.line} to {block.last_line}")
    labels = [row.label for row in rows]
    if len(labels) == 3 and block.count == 9 and all(labels) and not found.is_sure and "row" not in labels[0].lower():
        found.name = found.name if found.other_meaning() else "points"
    elif name and (len(labels) > 1 or not first.label):
        # A title above rows says less than a key before a list does: it can only speak against them.
        found.name = name if found.other_meaning() or names_a_transform(name) else ""
    return found


def _account(blocks: list[Block], found: list[Candidate], parts: list[Part], text: str) -> None:
    """Each matrix gets the parts that follow it; or those before it, where the text begins with a translation."""
    for block, each, following in zip(blocks, found, [*blocks[1:], None]):
        goes_on = _GOES_ON.match(text, block.rows[-1].end)
        if goes_on and block.count > 9 and not (following and following.rows[0].start < goes_on.end()):
            each.doubts.append(f"More numbers follow the matrix {each.place}, and were not used")
    is_crowded = len(blocks) > _MOST_ACCOUNTED and not parts
    matrices = [
        (block, each) for block, each in zip(blocks, found) if not (is_crowded or each.fault or each.other_meaning())
    ]
    if not matrices:
        return
    places, of_camera = [part.start for part in parts], accounting.is_camera_file(text)
    starts = [block.rows[0].start for block, _ in matrices]
    ends = [block.rows[-1].end for block, _ in matrices]
    moves = [part.start for part in parts if poses.is_move(part)]
    comes_first = bool(moves) and moves[0] < starts[0] and moves[-1] < starts[-1]
    for at, (_, each) in enumerate(matrices):
        low = max(ends[at - 1] if at else 0, starts[at] - NEAR) if comes_first or not at else starts[at]
        is_last = at + 1 == len(matrices)
        high = (
            min(len(text) if is_last else starts[at + 1], ends[at] + NEAR) if is_last or not comes_first else ends[at]
        )
        near = parts[bisect.bisect_left(places, low) : bisect.bisect_left(places, high)]
        # Whole numbers above a matrix are a header: a date, a version, sizes.
        near = [
            part for part in near if part.start > starts[at] or part.role != "unknown" or "." in "".join(part.numbers)
        ]
        own = Part("", [], start=starts[at], end=ends[at])
        accounting.account(each, [*near, *_scales(text, [own, *filter(poses.is_move, near)])], of_camera=of_camera)


def _scales(text: str, pose: list[Part]) -> list[Part]:
    """A single scale within a pose, or on the line before or after it."""
    if not pose:
        return []
    start, end = min(part.start for part in pose), max(part.end for part in pose)
    for _ in range(2):
        start = max(text.rfind("\n", max(start - NEAR, 0), start), start - NEAR, 0)
        end += len(text[end : end + NEAR].partition("\n")[0]) + 1
    return [Part("scale", [found[1]]) for found in _SCALE_ENTRY.finditer(text, start, end)][:1]
