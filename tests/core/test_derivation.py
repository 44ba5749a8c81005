"""Worked solutions. SymPy reads back what is written, and derives the same by Rodrigues' formula."""

import math
import re
import shutil
import subprocess

import numpy as np
import pytest
import sympy
from oracles import close

from any_axis import core
from any_axis.core import exact, notation
from any_axis.core.posed import Posed, restated


def stored(value):
    return np.float32(value).astype(float).tolist()


def read(form):
    return sympy.sympify(re.sub(r"(\d?)√(\d+)", lambda root: f"{root[1] or 1}*sqrt({root[2]})", form), rational=True)


def product(text):
    """The first matrix under the last heading."""
    rows = re.findall(r"\[ (.*) \]", text.partition("The product")[2])[:4]
    return sympy.Matrix([[read(entry) for entry in re.split(r"  +", row.strip())] for row in rows])


def value(text, symbol):
    """The last exact side of an equation."""
    line = re.search(rf"^  {re.escape(symbol)} = (.*?)( ≈.*)?$", text, re.MULTILINE)[1]
    return read(line.rpartition(" = ")[2].removesuffix("°"))


def same(first, second):
    assert (sympy.Matrix(first) - sympy.Matrix(second)).expand().is_zero_matrix


def about(origin, linear):
    return linear.row_join(origin - linear * origin).col_join(sympy.Matrix([[0, 0, 0, 1]]))


def rational(point):
    return sympy.Matrix([sympy.nsimplify(each, rational=True) for each in point])


def rodrigues(start, end, degrees):
    axis, angle = (rational(end) - rational(start)).normalized(), sympy.rad(degrees)
    crossing = sympy.Matrix([[0, -axis[2], axis[1]], [axis[2], 0, -axis[0]], [-axis[1], axis[0], 0]])
    return about(rational(start), sympy.eye(3) + sympy.sin(angle) * crossing + (1 - sympy.cos(angle)) * crossing**2)


@pytest.mark.parametrize(
    ("start", "end", "degrees"),
    [
        ((1, 0, 0), (2, 1, 1), 120),
        ((1, 0, 0), (2, 2, 3), 60),
        ((2, -1, 3), (0, 0, 1), -45),
        ((0.1, 0.2, 0.5), (0.4, -0.2, 0.5), 210),
        ((0, 1, 0), (-3, 1, 0), 75),
        ((0, 0, 0), (0, -1, -1), 345),
    ],
)
def test_a_rotation_is_exact_though_its_inputs_were_float32(start, end, degrees):
    turn = core.rotation_by_points(stored(start), stored(end), stored(math.radians(degrees)))
    text, wanted = core.derivation(turn, [(2, 0, 1)]), rodrigues(start, end, degrees)
    same(product(text), wanted)
    same(value(text, "P'"), (wanted * sympy.Matrix([2, 0, 1, 1]))[:3])
    span = rational(end) - rational(start)
    same(value(text, "V"), span)
    same(value(text, "(cx, cy, cz)"), span.normalized())
    same([value(text, "|V|"), value(text, "d")], [span.norm(), span[1:, :].norm() / span.norm()])
    assert f"θ = {degrees}°" in text and not re.search(r"\d{7}", text)
    same(product(core.derivation(turn.inverse())), rodrigues(start, end, -degrees))


def test_the_point_is_followed_through_each_step():
    text = core.derivation(core.rotation_by_points((1, 0, 0), (2, 1, 1), math.radians(120)), (2, 0, 0))
    for line in ("α = atan2(cy, cz) = 45°", "β = atan2(cx, d) ≈ 35.2644°", "P₁ = (1, 0, 0)", "P₃ = (√6/3, 0, √3/3)"):
        assert f"  {line}\n" in text
    assert "P₄ = (-√6/6, √2/2, √3/3)" in text and "P' = (1, 1, 0)" in text and "M = C⁻¹ Rz(θ) C" in text
    assert re.search(r"Ry\(-β\) = .*\n.*\[ sin β  0   cos β  0 \]", text)


@pytest.mark.parametrize(
    "posed",
    [
        Posed.equation(2, -1, 1, 3),
        Posed.plane((0, 0, -3), (0, 3, 0), (-1, 1, 0)),
        Posed.at((0, 0, -3), (4, -2, 2)),
    ],
)
def test_a_plane_is_the_same_however_it_is_posed(posed):
    mirror = restated(core.reflection((0, 3, 0), (2, -1, 1)), lambda _: posed)
    text, normal = core.derivation(mirror, (1, 3, 4)), sympy.Matrix([2, -1, 1])
    same(product(text), about(sympy.Matrix([0, 3, 0]), sympy.eye(3) - normal * normal.T / 3))
    assert "P' = (-3, 5, 2)" in text and "C⁻¹ Txy C" in text


def test_scale_shear_and_move():
    text = core.derivation(core.scaling(stored((0.1, 1 / 3, 2)), (1, 2, 3)), (2, 5, 4))
    assert "P' = (1.1, 3, 5)" in text and "M = T⁻¹ S T" in text
    assert "P' = (4, 1, 1)" in core.derivation(core.translation((1, 0, 0)) @ core.shear(xz=2), (1, 1, 1))


def test_a_projection_divides_by_w():
    origin, normal, eye = sympy.Matrix([1, 0, 0]), sympy.Matrix([1, 1, 1]), sympy.Matrix([2, 3, 4])
    text = core.derivation(core.projection((1, 0, 0), (1, 1, 1), eye=(2, 3, 4)), [(1, 1, 0), (3, 3, 3)])
    ray = sympy.Matrix([1, 1, 0]) - eye
    same(value(text, "P'"), eye + ray * (origin - eye).dot(normal) / ray.dot(normal))
    assert "divided by its w" in text and "Q' is at infinity" in text
    text = core.derivation(core.projection((1, 0, 0), (1, 1, 1), along=(0, 1, 1)), (1, 1, 0))
    assert "P' = (1, 1/2, -1/2)" in text


def test_dividing_by_a_sum_of_roots():
    divisor = exact.ONE + exact.Surd.root(2) - exact.Surd.root(6)
    same([read(notation.spelled(exact.Surd.root(3) / divisor)) * (1 + read("√2 - √6"))], [sympy.sqrt(3)])


def test_what_is_not_simple_has_four_decimals():
    random = np.random.default_rng(0)
    for keep in (np.ndarray.tolist, stored):
        for _ in range(10):
            origin, direction, (angle, *_) = map(keep, random.normal(size=(3, 3)))
            turn = core.rotation(origin, direction, angle)
            text = core.derivation(turn)
            assert not re.search(r"√|\d/\d|\.\d{5}", text)
            close(np.array(product(text), float), turn.matrix, 6e-5)


@pytest.mark.parametrize("error", [1e-9, 1e-6])
def test_what_is_only_near_an_exact_form_is_not_given_one(error):
    assert "√3" not in core.derivation(core.rotation_z(math.pi / 3 + error))
    assert "√3" not in core.derivation(core.rotation((0, 0, 0), (1, 1, 1 + error), 1))


def test_close_points_far_away_keep_the_direction_that_they_really_have():
    turn = core.rotation_by_points(stored((1000, 0, 0)), stored((1000.0001, 0.0001, 0)), math.pi / 2)
    close(np.array(product(core.derivation(turn)), float)[:3, :3], turn.linear, 6e-5)


def test_an_angle_without_an_exact_cosine_leaves_the_other_steps_exact():
    text = core.derivation(core.rotation((0, 0, 0), (1, 1, 1), stored(math.radians(22.5))))
    assert "θ = 22.5°" in text and "0.9239" in text and "√6/3" in text and "M ≈" in text


def test_a_unit_vector_in_whole_numbers():
    close(exact.in_whole_numbers(np.array(stored(np.array([1, -2, 3]) / 14**0.5))), (1, -2, 3), 0)
    close(exact.in_whole_numbers(np.array([0.6, 0.80001, 0])), (0.6, 0.80001, 0), 0)


HOSTILE = core.Transform([core.Step(r"\input{x}_$ ⁻¹⁻¹", np.eye(4), "50% of a_b & <b>#1</b> \\bye ½\n\né")]).inverse()


def test_a_steps_own_words_are_escaped():
    latex, markdown = (core.derivation(HOSTILE, format=each) for each in ("LATEX", "MARKDOWN"))
    assert r"\input" not in latex + markdown and r"50\% of a\_b \&" in latex and r"\bye" not in latex
    assert r"a\_b \& \<b\>\#1" in markdown


def test_markdown_and_a_notebook_show_formulas():
    turn = core.rotation_by_points((1, 0, 0), (2, 1, 1), math.radians(120))
    markdown = core.derivation(turn, [(2, 0, 0)], "MARKDOWN")
    assert "### Step 3: Turn onto Z" in markdown and "$$\nP' = (1, 1, 0)\n$$" in markdown
    assert r"-\frac{\sqrt{3}}{3}" in markdown and not re.search("[√αβθ⁻]", markdown)
    assert r"R_{x}(\alpha ) T = \begin{bmatrix} 0 & 0 & 1 & 1 \\ 1 & 0 & 0 & -1 \\" in turn._repr_latex_()
    assert core.from_matrix(np.eye(4))._repr_latex_().startswith(r"$\displaystyle M = \begin")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="Needs pdfLaTeX")
@pytest.mark.parametrize(
    "transform",
    [
        core.rotation_by_points((1, 2, 3), (2, 4, 6), math.radians(15)),
        core.projection((1, 0, 0), (1, 1, 1), eye=(2, 3, 4)),
        core.shear(xz=1e13, direction=(1, 0, 0), side=(0, 1, 1)),
        restated(core.reflection((0, 3, 0), (2, -1, 1)), lambda _: Posed.equation(2, -1, 1, 3)),
        core.Transform(),
        HOSTILE,
    ],
)
def test_latex_compiles_and_fits_the_page(transform, tmp_path):
    (tmp_path / "solution.tex").write_text(core.derivation(transform, np.eye(5, 3) + 3, "LATEX"), encoding="utf-8")
    log = subprocess.run(["pdflatex", "-halt-on-error", "solution"], cwd=tmp_path, capture_output=True, input=b"")
    assert log.returncode == 0 and b"Overfull" not in log.stdout, log.stdout.decode(errors="replace")[-900:]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((np.eye(4),), "Expected a Transform"),
        ((core.Transform(), (1, 2)), "3 coordinates"),
        ((core.Transform(), "LATEX"), "Expected numbers"),
        ((core.Transform(), [(1, 2, math.nan)]), "finite"),
        ((core.scaling(1e200), (1e200, 0, 0)), "finite"),
        ((core.Transform(), (), "PDF"), "TEXT, MARKDOWN, LATEX"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(core.AnyAxisError, match=words):
        core.derivation(*arguments)
