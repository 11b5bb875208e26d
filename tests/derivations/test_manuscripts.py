import json
import shutil

import pytest

from spectaq.derivations import manuscript
from spectaq.numeric import InputError

MARK = "% spectaq: identity\n"
TRUE, FALSE = r"\sin 2x = 2\sin x\cos x", r"\sin 2x = 2\sin x"
GOOD, BAD = f"{MARK}\\[ {TRUE} \\]\n", f"{MARK}\\[ {FALSE} \\]\n"
MEAN = r"\frac{\Theta + \cot\Theta + \Theta\csc^2\Theta}{2 LETTER}"


@pytest.fixture
def run(tmp_path):
    def check(text, **others):
        for name, content in ({"main.tex": text} | others).items():
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return manuscript(tmp_path / "main.tex")

    return check


def verdicts(result):
    return " ".join(each.verdict for each in result.equations)


def test_the_example_is_proved_and_compiles(root, tmp_path, spectaq, compile_latex):
    shutil.copy(root / "examples/manuscript.tex", tmp_path)
    result = json.loads(spectaq("manuscript", "manuscript.tex", "--json").stdout)
    assert [each["label"] for each in result["equations"]] == ["eq:alone", "eq:delay", "eq:double", "eq:sech", None]
    assert (result["counts"], result["unmarked"]) == ({"proved": 5, "differs": 0, "undecided": 0}, 1)
    compile_latex(tmp_path / "manuscript.tex")


def test_the_command_names_the_line_and_fails_on_a_false_equation(tmp_path, spectaq):
    (tmp_path / "a.tex").write_text(GOOD + BAD)
    printed = spectaq("manuscript", "a.tex", status=1).stdout
    assert "a.tex:2: proved" in printed
    assert "a.tex:4: differs" in printed


def test_check_takes_macros_from_a_manuscript(root, spectaq):
    formula = r"\rdown - \rup - 2ik"
    assert spectaq("check", "eta", formula, "--macros", root / "examples/manuscript.tex").stdout.startswith("proved")


ENVIRONMENTS = "equation align gather multline eqnarray flalign".split()
DISPLAYS = [
    *(rf"\begin{{{n}{s}}} @ \end{{{n}{s}}}" for n in ENVIRONMENTS for s in ("", "*")),
    r"\begin{alignat}{2} @ \end{alignat}",
    r"\begin{subequations}\label{all}\begin{align} @ \end{align}\end{subequations}",
    r"\begin{equation}\begin{split} @ \end{split}\end{equation}",
    r"\begin{equation}\begin{aligned}[b] @, \\[2pt] \end{aligned}\tag{$*$}\end{equation}",
    r"\[ \boxed{@} \]",
    "as $a$$b$ shows, $$ @. $$",
    r"\be @ \ee",
    r"\eq{@}",
    r"\begin{mine} @ \end{mine}",
]  # fmt: skip
OPENERS = r"""\def\be{\begin{eqnarray}} \def\ee{\end{eqnarray}} \newcommand{\eq}[1]{\begin{align}#1\end{align}}
\newenvironment{mine}{\begin{equation}}{\end{equation}}
"""


@pytest.mark.parametrize("display", DISPLAYS)
def test_each_kind_of_display_is_found(run, display):
    result = run(OPENERS + f"{MARK}{display.replace('@', FALSE)}\n{display.replace('@', TRUE)}")
    assert (verdicts(result), result.unmarked, result.equations[0].line) == ("differs", 1, 4)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"2x &= x + x \\ 3x &= x + x", "proved differs"),
        (r"2x &= x + x \\ &= 3x - x", "proved"),
        (r"2x &= x + x \\ &= 3x", "differs"),
        (r"2x &= 3x \nonumber \\ &\quad - x = x + x", "proved"),
        (r"2x &= 3x - \\ & x", "proved"),
        (r"2x &= x + x \\ -x &= x - 2x", "proved proved"),
        (r"2x &= 3x \\ - x = x + x", "undecided undecided"),
        (r"2x &= 2\Big( 3x \\ & - 2x \Big)", "proved"),
        (r"2x &= x + x & 3y &= y + 2y", "proved proved"),
        (r"2x = x + x, \qquad 3y = y \quad\text{and}\quad z = z", "proved differs proved"),
        (r"2x &=& x + x \\ \intertext{so that $a = b$} 3y &=& y + 2y", "proved proved"),
        (r"2x &= x + x \\ & 3y", "undecided"),
        (r"2x^2 &= 2x \times \\ &\times x = \\ &= x^2 + \\ &+ x^2", "proved"),
        (r"2x &= 3x - \\ &- x", "undecided"),
        (r"u &:= 2x = x + x \\ v &:= 2x = x \\ w &:= x", "proved differs undecided"),
        (r"|x| = x, \quad x > 0", "undecided"),
        (r"|x| = x \qquad (x \ge 0)", "undecided"),
        (r"|x| = x \quad \text{for } x = 1", "undecided"),
        (r"2x &= x + x && \text{by (3)} \\ &= 3x - x", "proved"),
        (r"2x &= x + x \quad \text{since } x = 0 \\ &= 3x", "undecided"),
        ("2x = x % + 7 \\end{align}\n + x", "proved"),
    ],
)
def test_a_display_is_cut_into_its_equations(run, body, expected):
    assert verdicts(run(rf"{MARK}\begin{{align}}{body}\end{{align}}")) == expected


def test_a_mark_inside_a_display_takes_only_its_own_equation(run):
    result = run(f"\\begin{{align}}\na &= b \\label{{a}} \\\\\n{MARK}{TRUE} \\label{{b}} \\\\\nc &= d\n\\end{{align}}")
    assert ([(e.line, e.label, e.verdict) for e in result.equations], result.unmarked) == ([(4, "b", "proved")], 2)


@pytest.mark.parametrize(
    "hidden",
    [
        "\\iffalse\n@\\ifx a b \\else \\fi $a \\iff b$\n@\\fi",
        "\\iftrue\\else\n@\\fi",
        "\\newif\\ifold\\oldfalse\\ifold\n@\\fi",
        "\\begin{verbatim}\n@\\end{verbatim}",
        "\\begin{comment}\n@\\end{comment}",
        r"\verb|\[ % \iffalse| 5\% \\[2pt]",
        "% % spectaq: identity\n% \\[ 1 = 2 \\]\n% spectra: see below",
    ],
)
def test_what_tex_skips_is_skipped(run, hidden):
    result = run(f"{hidden.replace('@', BAD)}\n{GOOD}\\end{{document}}\n{BAD}")
    assert (verdicts(result), result.unmarked, result.passed) == ("proved", 0, True)


def test_macros_hold_from_their_definition_to_the_end_of_their_group(run):
    use = MARK + "\\[ \\n = 2 \\]\n"
    text = f"\\usepackage{{amsmath,own}}\n{use}{{\\renewcommand\\n{{3}}\n{use}}}\n{use}\\input{{more}}\n{use}"
    result = run(text, **{"own.sty": r"\newcommand{\n}{2}", "more.tex": "\\def\\n{4}\n" + GOOD})
    assert verdicts(result) == "proved differs proved proved differs"
    assert result.equations[3].file.endswith("more.tex")


def test_a_mark_may_use_the_authors_macros(run):
    text = "\\def\\c{g_0}\n% spectaq: before_time_mean, K = \\c\n\\[" + MEAN.replace("LETTER", r"\c") + r"\]"
    assert verdicts(run(text)) == "proved"


def test_a_macro_that_depends_on_an_unknown_condition_gives_no_verdict(run):
    assert verdicts(run("\\ifx\\a\\b \\def\\n{2}\\else\\def\\n{3}\\fi\n" + MARK + r"\[\n = 3\]")) == "undecided"
    assert verdicts(run("\\def\\n{2}\\AtBeginDocument{\\def\\n{3}}\n" + MARK + r"\[\n = 2\]")) == "undecided"


@pytest.mark.parametrize(
    ("options", "letter", "expected"),
    [
        ("", "K", "proved"),
        (", K = g", "g", "proved"),
        (", K = g", "g^2", "differs"),
        (", K = g", "K", "undecided"),
        (r", K = \Omega_{\rm s}", r"\Omega_s", "proved"),
        (r", K = \theta", r"\theta", "proved"),
        (r", K = \lambda", r"\lambda", "proved"),
        (", K = e", "e", "proved"),
        (", Q = g", "K", "undecided"),
    ],
)
def test_a_quantity_is_the_last_side_in_the_authors_letters(run, options, letter, expected):
    text = f"% spectaq: before_time_mean{options}\n\\[ \\int p(t|y=1) = {MEAN.replace('LETTER', letter)} \\]"
    assert verdicts(run(text)) == expected


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (MARK + "Only words.\n", "no equation"),
        (MARK + "Only words.\n\n\\[ 1 = 1 \\]\n", "no equation"),
        (MARK + "% \\[ 2 = 2 \\]\n\\[ 1 = 1 \\]\n", "no equation"),
        (MARK + "\\iffalse \\[ 2 = 2 \\] \\fi \\[ 1 = 1 \\]\n", "no equation"),
        (MARK + "\\[ \\]\n", "no equation"),
        ("% spectaq identity\n\\[ 1 = 1 \\]\n", "mistyped"),
        ("% spectac: H_theta\n\\[ 1 = 1 \\]\n", "mistyped"),
        ("% spectaq: identiy\n\\[ 1 = 1 \\]\n", "did you mean 'identity'"),
        ("\\[ 1 = 1 % spectaq: identity\n\\]\n", "line of its own"),
        (MARK + "\\[ \\oint x = 1 \\]\n", "not checked"),
        ("\\def\\a{\\a\\a}\n" + MARK + "\\[ \\a = 1 \\]\n", "for ever"),
        ("\\input{absent}\n", "no file 'absent'"),
    ],
)
def test_a_fault_fails_the_run_and_loses_no_other_verdict(run, text, reason):
    result = run(GOOD + text + GOOD)
    assert (verdicts(result), result.passed) == ("proved undecided proved", False)
    assert reason in result.equations[1].evidence


def test_a_manuscript_without_marks_does_not_pass(run):
    result = run(r"\[ 1 = 1 \] \begin{gather} a = b \\ c = d \end{gather}")
    assert (result.equations, result.unmarked, result.passed) == ((), 3, False)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_is_read_as_it_was_saved(run, encoding, newline):
    result = run(f"{GOOD}Schrödinger\n{BAD}".replace("\n", newline).encode(encoding))
    assert [(each.line, each.verdict) for each in result.equations] == [(2, "proved"), (5, "differs")]


def test_a_circle_of_files_is_refused(run):
    with pytest.raises(InputError, match=r"main\.tex → b\.tex → main\.tex"):
        run(r"\include{b}", **{"b.tex": r"\input main"})


def test_the_size_limit_counts_every_file_as_often_as_it_is_read(run):
    with pytest.raises(InputError, match="10 MB"):
        run(r"\input{b}" * 3, **{"b.tex": "%" * 3_400_000})
