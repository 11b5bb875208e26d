import subprocess

from spectaq.report import latex

AWKWARD = r"50% & $x_1^2$ #1 \input{secret} ~ {a} <b> | γ↑ 10⁻⁶ τ_sr gamma_up -- 日本"


def test_text_stays_text(tmp_path, compile_latex, program):
    path = tmp_path / "text.tex"
    path.write_text(latex.document(latex.text(AWKWARD) + "\n"))
    compile_latex(path)
    read = subprocess.check_output([program("pdftotext"), path.with_suffix(".pdf"), "-"], text=True)
    assert all(part in read for part in ("50%", "&", "#1", "\\input{secret}", "γ", "U+65E5"))
