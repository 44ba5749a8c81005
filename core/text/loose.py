"""Find matrices in text that has no grammar: logs, printouts, source code and YAML."""

import bisect
import re

from . import poses
from .blocks import Block, find_blocks
from .candidates import Candidate, names_a_transform

_NUMBER = r"[-+]?(?:\d++[.,]\d++(?=[ \t;\n]|\Z)|\d++\.?+\d*+|\.\d++)(?:e[-+]?\d++)?f?"
_BETWEEN = r"[\s,;|()\[\]<>]"
_OPENCV = r"!!opencv-matrix\s++rows: ?\d\s++cols: ?\d\s++dt: ?\w\s++data:"
_TRIPLE = rf"({_NUMBER}){_BETWEEN}++(?:- )?({_NUMBER}){_BETWEEN}++(?:- )?({_NUMBER})(?![\w.]|{_BETWEEN}*+[-+.]?\d)"
_VECTOR = re.compile(
    rf"(?<![\w/.])({poses.TRANSLATION}|{poses.POSITION}|{poses.CENTER})\b(?: ?\([a-z, ]++\))?"
    rf"(?:{_OPENCV}|(?:np\.)?array|vector3?|is\b|{_BETWEEN}|[:=\"'])*+{_TRIPLE}",
    re.IGNORECASE,
)
_STRAY_TRIPLE = re.compile(rf"(?<![\w.:-]){_TRIPLE}", re.IGNORECASE)
_SCALE = re.compile(rf"\bscale(?:[ _]factor)?[\"']? ?[:=] ?[(\[]?((?:{_NUMBER}[ ,]*+){{1,3}})", re.IGNORECASE)
_NAME = re.compile(rf"\b([^\W\d][\w ./-]*+)[\"']?\s*+[:=]?\s*+(?:{_OPENCV}|(?:np\.)?array)?[\s(\[{{<|]*+\Z")
_NEAR = 400
"""The parts of one pose stand within this many characters of each other."""


def find(text: str) -> tuple[list[Candidate], str]:
    """The candidates of a clean text in order, damaged ones included; and what to say if there is none."""
    vectors = list(_VECTOR.finditer(text))
    masked = _VECTOR.sub(lambda match: re.sub(r"[-+.,\d]", " ", match[0]), text) if vectors else text
    blocks, nothing = find_blocks(masked)
    if not any(len(block.numbers) == 9 for block in blocks) and vectors:
        blocks, nothing = find_blocks(masked := text)
    ends = [0, *(block.rows[-1].end for block in blocks)]
    found = [_candidate(block, masked, end) for block, end in zip(blocks, ends)]
    rotations = [
        (block, each)
        for block, each in zip(blocks, found)
        if each.count == 9 and not each.fault and not each.other_meaning()
    ]
    _join(rotations, vectors, text)
    for block, rotation, following in zip(blocks, found, [*(block.rows[0].start for block in blocks[1:]), len(text)]):
        if rotation.count == 9 and not (rotation.translation or rotation.fault):
            _check_alone(rotation, block, masked, following)
    return found, nothing


def _candidate(block: Block, text: str, previous: int) -> Candidate:
    first = block.rows[0]
    lead = text[max(first.start - 200, min(previous, first.start)) : first.start]
    words = re.findall(r"\b[^\W\d][\w./-]*+", re.sub(_OPENCV, "", lead))
    name = _NAME.search(lead[-120:])
    found = Candidate(
        [row.numbers for row in block.rows],
        [row.line for row in block.rows],
        " ".join(words[-3:]),
        " ".join(name[1].split()[-3:]) if name else "",
        lead,
        block.fault,
        first.factor,
    )
    if block.is_wrapped:
        found.notes.append(f"Joined the numbers on lines {first.line} to {block.last_line}")
    labels = [row.label for row in block.rows]
    if (
        len(labels) == 3
        and found.count == 9
        and all(labels)
        and not found.is_sure
        and not re.search("(?i)row", labels[0])
    ):
        found.name = found.name if found.other_meaning() else "points"
    elif len(labels) > 1 or not first.label:
        # A title above rows says less than a key before a list does: it can only speak against them.
        found.name = found.name if found.other_meaning() or names_a_transform(found.name) else ""
    return found


def _join(rotations: list[tuple[Block, Candidate]], vectors: list[re.Match[str]], text: str) -> None:
    """Each rotation takes the next vector; or the last one before it, where the text begins with a vector."""
    if not (rotations and vectors):
        return
    places, of_camera = [vector.start() for vector in vectors], poses.is_camera_file(text)
    bounds = [0, *(block.rows[0].start for block, _ in rotations), len(text)]
    vector_first = places[0] < bounds[1] and places[-1] < bounds[-2]
    for at, (block, rotation) in enumerate(rotations, 1):
        low, high = (
            (max(bounds[at - 1], bounds[at] - _NEAR), bounds[at])
            if vector_first
            else (bounds[at], min(bounds[at + 1], block.rows[-1].start + _NEAR))
        )
        near = vectors[bisect.bisect(places, low - 1) : bisect.bisect(places, high)]
        near.sort(key=lambda vector: poses.role_of(vector[1]) != "translation")
        if near:
            scale = _SCALE.search(text, low if len(rotations) > 1 else 0, high if len(rotations) > 1 else len(text))
            factors = re.findall(_NUMBER.replace("f?", ""), scale[1]) if scale else []
            poses.join(rotation, near[0][1], list(near[0].groups()[1:]), factors, of_camera=of_camera)


def _check_alone(rotation: Candidate, block: Block, text: str, end: int) -> None:
    """Three numbers right after a 3x3 may be its translation, under a label that is not known."""
    last = block.rows[-1]
    start = last.end
    after = text[start : min(end, start + _NEAR // 2)]
    if (
        (stray := _STRAY_TRIPLE.search(after))
        and not poses.NO_TRANSLATION.search(after, 0, stray.start())
        and rotation.is_sure
    ):
        line = last.line + after.count("\n", 0, stray.start())
        rotation.fault = (
            f"The 3x3 {rotation.place} has three more numbers on line {line}. "
            'If they are its translation, put "T:" before them; if not, remove them'
        )
