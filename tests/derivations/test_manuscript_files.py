"""No false equation hides from `manuscript` in another file, behind an author's macro, or between rows."""

import pytest

from spectaq.derivations import manuscript

TRUE, FALSE = "% spectaq: identity\n\\[ x + x = 2x \\]\n", "% spectaq: identity\n\\[ x + x = 3x \\]\n"


@pytest.fixture
def verdicts(tmp_path):
    def run(main, **files):
        for name, text in {"main.tex": main, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return [each.verdict for each in manuscript(tmp_path / "main.tex").equations]

    return run


@pytest.mark.parametrize(
    "command",
    [r"\subfile{ch/one}", r"\import{ch/}{one}", r"\subimport{ch/}{one}", r"\subimportlevel{ch/}{one.tex}{1}"],
)
def test_an_imported_file_looks_for_its_inputs_beside_itself_first(verdicts, command):
    assert verdicts(command, **{"ch/one.tex": r"\input{eq}", "ch/eq.tex": FALSE, "eq.tex": TRUE}) == ["differs"]


def test_the_end_of_a_subfile_ends_no_more_though_another_file_holds_it(verdicts):
    files = {"one.tex": TRUE + r"\input{foot}", "foot.tex": r"\end{document}", "two.tex": FALSE}
    assert verdicts(r"\subfile{one} \subfile{two}", **files) == ["proved", "differs"]


def test_a_mark_before_subequations_does_not_pass_over_the_later_displays(verdicts):
    group = (
        "% spectaq: identity\n" + r"\begin{subequations}" + "\n" + r"\[ 1 + 1 = 2 \] @ \end{subequations} \[ 1 = 2 \]"
    )
    assert verdicts(group.replace("@", "")) == ["proved"]
    assert verdicts(group.replace("@", r"\[ 1 + 1 = 3 \]")) == ["proved", "undecided"]


def test_a_plain_input_looks_beside_the_main_file_first(verdicts):
    files = {"ch/one.tex": r"\input{eq}", "ch/eq.tex": TRUE, "eq.tex": FALSE}
    assert verdicts(r"\input{ch/one}", **files) == ["differs"]


@pytest.mark.parametrize(
    ("command", "expected"),
    [(r"\myinclude{part}", ["differs"]), (r"\chap{part}", ["undecided"]), (r"\fetch{./}{part.tex}", ["undecided"])],
)
def test_a_file_that_an_unknown_command_names_is_read_or_reported(verdicts, command, expected):
    assert verdicts(TRUE + command, **{"part.tex": FALSE})[1:] == expected


def test_a_heading_or_a_listing_brings_in_no_file(verdicts):
    assert verdicts(TRUE + r"\section{part}\label{part}\lstinputlisting{part.tex}", **{"part.tex": FALSE}) == ["proved"]


def test_a_standalone_figure_does_not_end_the_manuscript(verdicts):
    figure = r"\documentclass{standalone}\begin{document}\end{document}"
    assert verdicts("\\input{figure}\n" + FALSE, **{"figure.tex": figure}) == ["differs"]


@pytest.mark.parametrize(
    ("definition", "display"),
    [
        (r"\def\[#1\]{\begin{align}#1\end{align}}", r"\[ x + x &= 3x \]"),
        (r"\def\be#1\ee{\begin{equation}#1\end{equation}}", r"\be x + x = 3x \ee"),
        (r"\newcommand{\eq}[2]{\begin{equation}\label{#1}#2\end{equation}}", r"\eq{sum}{x + x = 3x}"),
        (r"\newcommand{\eq}[2][]{\begin{equation}\label{#1}#2\end{equation}}", r"\eq[sum]{x + x = 3x}"),
        (r"\newcommand{\nc}{\newcommand}\nc{\three}{3}", r"\[ x + x = \three x \]"),
        (r"\documentclass{own}", r"\[ x + x = \three x \]"),
    ],
)
def test_an_authors_own_displays_and_definitions_are_followed(verdicts, definition, display):
    assert verdicts(f"{definition}\n% spectaq: identity\n{display}", **{"own.cls": r"\def\three{3}"}) == ["differs"]


@pytest.mark.parametrize("row_end", ["", r"\\"])
def test_words_between_rows_part_two_equations(verdicts, row_end):
    """Joined, the rows would read 2x = x·2 = 2x."""
    rows = rf"\begin{{align}} 2x &= x {row_end} \intertext{{and}} 2 &= 2x \end{{align}}"
    assert verdicts(f"% spectaq: identity\n{rows}") == ["differs", "differs"]


def test_skip_is_no_mark(verdicts):
    assert verdicts(TRUE + FALSE.replace("identity", "skip")) == ["proved"]


def test_a_caveat_on_a_proof_is_printed(spectaq, tmp_path):
    (tmp_path / "main.tex").write_text("% spectaq: identity\n\\[ x + x = 2x \\quad (x > 0) \\]")
    assert "'(x > 0)' was not read" in " ".join(spectaq("manuscript", "main.tex").stdout.split())
