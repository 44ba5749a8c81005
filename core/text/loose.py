"""Find matrices in text that has no grammar: logs, printouts, source code and YAML."""

import bisect
import re

from . import poses
from .blocks import Block, find_blocks
from .candidates import Candidate, names_a_transform

_NUMBER = r"[-+]?(?:\d++[.,]\d++(?=[ \t;\n]|\Z)|\d++\.?+\d*+|\.\d++)(?:e[-+]?\d++)?f?"
_BETWEEN = r"[\s,;|()\[\]<>]"
_OPENCV = r"!!opencv-matrix\s++rows: ?\d\s++cols: ?\d\s++dt: ?\w\s++data:"
_Y, _Z = (rf"""{_BETWEEN}++(?:- |["']?\w{{0,12}}{axis}["']? ?[:=] *+)?""" for axis in "yz")
_TRIPLE = rf"({_NUMBER}){_Y}({_NUMBER}){_Z}({_NUMBER})(?![\w.]|{_BETWEEN}*+[-+.]?\d)"
_VECTOR = re.compile(
    rf"(?<![\w/.])({poses.TRANSLATION}|{poses.POSITION}|{poses.CENTER})(?:_?x)?\b(?: ?\([a-z, ]++\))?"
    rf"(?:{_OPENCV}|(?:np\.)?array|vector3?|is\b|x\b|{_BETWEEN}|[:={{\"'])*+{_TRIPLE}",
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
    starts = [*(block.rows[0].start for block in blocks[1:]), len(text)]
    for block, rotation, previous, following in zip(blocks, found, ends, starts):
        if rotation.count == 9 and not (rotation.translation or rotation.fault) and rotation.is_sure:
            _check_alone(rotation, block, masked, previous, following)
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


def _check_alone(rotation: Candidate, block: Block, text: str, low: int, high: int) -> None:
    """Three numbers beside a 3x3 may be its translation, under a label that is not known."""
    first, last = block.rows[0], block.rows[-1]
    before = text[max(low, first.start - _NEAR // 2) : first.start]
    after = text[last.end : min(high, last.end + _NEAR // 2)]
    lines = []
    if (stray := _STRAY_TRIPLE.search(after)) and not poses.NO_TRANSLATION.search(after, 0, stray.start()):
        lines.append(last.line + after.count("\n", 0, stray.start()))
    for stray in _STRAY_TRIPLE.finditer(before):
        # Whole numbers above a matrix are a header: a date, a version, sizes.
        if "." in stray[0] and not poses.NO_TRANSLATION.search(before, 0, stray.start()):
            lines.append(first.line - before.count("\n", stray.start()))
    if lines:
        rotation.fault = (
            f"The 3x3 {rotation.place} has three more numbers on line {lines[0]}. "
            'If they are its translation, put "T:" before them; if not, remove them'
        )
