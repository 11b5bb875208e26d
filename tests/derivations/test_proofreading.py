"""Proofreading finds the slips that are there, with the edit that mends them, and cries wolf at no premise."""

import json
import random
import re

import pytest

from spectaq.derivations import proofread
from spectaq.support.errors import InputError

FAR = "\n".join(rf"\[ w_{{{n}}} = {n} u \]" for n in range(20))


@pytest.fixture
def steps(tmp_path):
    def run(text, **options):
        (tmp_path / "paper.tex").write_text(text, encoding="utf-8")
        return proofread(tmp_path / "paper.tex", **options).steps

    return run


# Each ends in a step that holds. «right|wrong» marks where a slip is planted.
TRUE_STEPS = {
    "algebra": r"\[ (a + b)^2 - (a - b)^2 = «4|2»ab \]",
    "sign": r"\[ \cos(x + y) \cos x = \cos^2 x \cos y «-|+» \sin x \cos x \sin y \]",
    "exponent": r"\[ \frac{(a b)^3}{b} + a = a(a^2 b^«2|3» + 1) \]",
    "lost factor": r"\[ \frac{d}{dt} \sin(\omega t + \phi) = «\omega| »\cos(\omega t + \phi) \]",
    "stray factor": r"\[ \frac{x^2 - y^2}{x - y} = x + « |x» y \]",
    "letter": r"\[ (p_1 + p_2)(p_1 - p_2) + 2 p_2^2 = p_1^2 + «p_2|p_1»^2 \]",
    "bracket": r"\[ 2 g h + g k + k = «g (2 h + k) + k|g (2 h + k + k)» \]",
    "inline definition": r"Let $k = 2\pi/\lambda$. \[ \frac{\hbar^2 k^2}{2m} = \frac{«2|4»\pi^2\hbar^2}{m\lambda^2} \]",
    "definition after where": r"\[ r^2 + 2xy = (x «+|-» y)^2 \] where $r = \sqrt{x^2 + y^2}$.",
    "reversed definition": r"\[ \frac{R}{L} = \gamma \] \[ \gamma^2 L + R = R (1 + «R/L|L/R») \]",
    "function": r"\[ f(x) = x^2 + a x \] \[ f(2y) - f(y) = «3|2» y^2 + a y \]",
    "indexed": r"\[ E_n = \hbar\omega (n + 1/2) \] \[ E_3 + E_1 = «5|4» \hbar\omega \]",
    "prime": r"\[ \psi(x) = e^{-a x^2} \] \[ \psi' + \psi = (1 «-|+» 2 a x) e^{-a x^2} \]",
    "underbrace": r"\[ y = \underbrace{a + b}_{s} c \] \[ s^2 - a^2 = b (b + «2| »a) \]",
    "latest definition": r"$u = a + b$ and later $u = a - b$: \[ u^2 + 4ab = (a «+|-» b)^2 \]",
    "remote definition": rf"$q = a + b$ {FAR} \[ q^3 - 3 a b q = a^3 «+|-» b^3 \]",
    "mean": r"\[ \langle (X - c)^2 \rangle = \langle X^2 \rangle «-|+» 2 c \langle X \rangle + c^2 \]",
    "integral": r"\[ \int_0^\infty x^2 e^{-a x} \, dx = \frac{«2|6»}{a^3} \]",
    "sum": r"\[ \sum_{k=1}^{n} (2k - 1) = n^«2|3» \]",
    "Pauli": r"\[ e^{-i\theta\sigma_y} = \cos\theta «-|+» i \sigma_y \sin\theta \]",
    "matrix": r"$M = \begin{pmatrix} 1 & a \\ 0 & 1 \end{pmatrix}$ \[ M^{-1} = \begin{pmatrix} 1 & «-| »a \\ 0 & 1 \end{pmatrix} \]",  # noqa: E501
    "ladder": r"\[ [a, a^\dagger a^\dagger] = «2|3» a^\dagger \]",
    "remark": r"\begin{align} x(x + 1) - x^2 + y x &= x (1 «+|-» y) && \text{by algebra} \end{align}",
    "after a subscript sign": r"\begin{align} c &= \sigma_+ \\ (u + 1)^2 &= u^2 + «2|4»u + 1 \end{align}",
    "beyond an unreadable side": r"\[ (1 + x)^3 = 1 + \cdots + x^3 = 1 + 3x + «3|2»x^2 + x^3 \]",
    "after a bracket left open": r"\begin{align} y &= (a + b \\ &= (a + b)^2 \\ &= a^2 + «2|3»ab + b^2 \end{align}",
    "before a reason": r"\[ (u - 1)(u + 1) + 2u^2 = «3|4» u^2 - 1 ~~~ (\because \text{algebra}) \]",
    "with slight spaces": r"\[ (a + b)\hspace{-1mm}(a - b) + a\mkern2mu b = a^2 + ab «-|+» b^2 \]",
    "an operator before a bracket": r"\[ \sigma_x(\sigma_y + \sigma_z) = i\sigma_z «-|+» i\sigma_y \]",
    "a derivative after a sine": r"\[ \sin\theta\frac{\partial}{\partial\theta} \sin^2\theta = «2|3»\sin^2\theta\cos\theta \]",  # noqa: E501
    "a tensor power": r"\[ (\ket{0} + \ket{1})^{\otimes 2} = \ket{00} + \ket{01} + \ket{10} «+|-» \ket{11} \]",
    "a label with a value": r"\[ (\ket{n=1} + \ket{n=2}) \cdot 3 = 3 \ket{n=1} + «3|2» \ket{n=2} \]",
    "a misplaced square": r"\[ 1 + \cot^2 y + y = y + «\csc^2 y|\csc y^2» \]",
    "where in the display": r"\[ s^2 - d^2 = «4|2»ab \quad\text{where } s = a + b, \quad d = a - b \]",
    "remarks within a chain": r"\begin{align} y &= (a+b)^2 && \text{by (3)} \\ &= (b+a)^2 \quad (\because c = d) \\ &= a^2 + «2|4»ab + b^2 \end{align}",  # noqa: E501
    "an inner where": r"\begin{align} y &= u^2 - b^2 \quad\text{where } u = a + b \\ &= a (a «+|-» 2b) \end{align}",
    "a bracket across rows": r"\begin{align} y &= 2 \left[a + b \right. \\ &\times \left. c\right] \\ &= 2a + «2|3»bc \end{align}",  # noqa: E501
    "a phantom bracket": r"\begin{align} y &= 2 (a \\ &\phantom{= 2 (} + b c) \\ &= 2a + «2|3»bc \end{align}",
    "a tab after a note": r"\begin{align} y &= (a - b)^2 \\ \overset{(3)}&{=} a^2 «-|+» 2ab + b^2 \end{align}",
    "a system": r"\[ \left\{\begin{array}{rcl} u &=& a + b \\ u^2 - a^2 &=& b (b + «2|3»a) \end{array}\right. \]",
    "a display that goes on": r"\[ y = (a + b)^2 \] \[ = a^2 + «2|3»ab + b^2 \]",
    "for every count": r"\[ (n + 1)^2 - 1 = n^2 + «2|3»n \quad\text{for } n = 0, 1, 2, \ldots \]",
    "a double sign": r"\[ (x \pm 1)^2 - 1 = x^2 \pm «2|3»x \]",
    "a regrouping in a chain": r"\[ y = l (l + 1) \frac{a}{2b} = \frac{l (l «+|-» 1) a}{2b} \]",
    "a name worked out": r"\[ P(s) = s^2 + 2sab + a^2 \] \[ P(s) = (s + ab)^2 + a^2 (1 - b^«2|3») \]",
    "a modulus worked out": r"\[ f(x) = \sqrt{2/L}\, e^{ikx} \cos qx \] \[ |f(x)|^2 = \frac{«2|4»}{L} \cos^2 (qx) \]",
    "Planck's constant": r"\[ \frac{\pi^2 \hbar^2}{2 m L^2} = \frac{h^2}{«8|4» m L^2} \]",
    "a letter of a definition": r"$u = a/(b k)$ \[ \frac{T}{2u} + T = \frac{b «k| » T}{2a} + T \]",
    "an acute angle": r"\[ r \sqrt{1 - \cos^2\theta} + r = r (1 «+|-» \sin\theta) \]",
    "a denominator": r"\[ \frac{2l}{2u + 2v} + l = «l/(u + v)|l/u + v» + l \]",
    "a lost dagger": r"\[ (a + a^\dagger)^2 = a^2 + a^{\dagger 2} + 2 «a^\dagger|a» a + 1 \]",
    "a state's label": r"\[ (X \otimes Z)(\ket{00} + \ket{11}) = \ket{10} - \ket{0«1|0»} \]",
    "the argument of Gamma": r"\[ \int_0^\infty r^{2s + q - 1} e^{-r^2} dr = \frac12 \Gamma(s + q/«2|4») \]",
    "fonts and boxes": r"\[ (\symup{i} \mathcal{\tilde U} + \mbox{$\frac12$})^2 = \frac14 «-|+» \mathcal{\tilde U}^2 + i \tilde{\mathcal U} \]",  # noqa: E501
    "labels": r"\[ (G^\circ + \text{SNR}\, x^\perp)\ensuremath{^2} - (G^\circ)^2 = \text{SNR}\, x^\perp («2|3» G^\circ + \text{SNR}\, x^\perp) \]",  # noqa: E501
    "parameters": r"$f(t; a) = e^{a t}$ \[ \frac{\partial{}}{\partial t} f(t; 2b) + b = b (1 + «2|3» e^{2bt}) \]",
    "a magnetic number": r"\[ e^{i m_l (\phi + 2\pi)} + e^{i m_l \phi} = «2|3» e^{i m_l \phi} \]",
    "an eigenvalue": r"\[ \hat H |u\rangle = w |u\rangle \] \[ 2 \hat H |u\rangle + w |u\rangle = «3|4» w |u\rangle \]",
    "a number in brackets": r"$C(t) = t$ and so on. \[ C (2) + \frac{D}{6} 2^3 = 2 C + \frac{«4|2»}{3} D \]",
    "a sum over signs": r"\[ \sum_{s = \pm 1} e^{x s} + 1 = 1 + «2|4» \cosh x \]",
    "numbered by hand": r"\begin{align*} y \vcentcolon&= \Tilde u^2 - 1 \addtocounter{equation}{1} \\ &= (\tilde u - 1)(\tilde u + «1|2») \end{align*}",  # noqa: E501
    "in a wave": r"\[ e^{i\mathbf{k}\cdot\mathbf{r}} + e^{-i\mathbf{k}\cdot\mathbf{r}} = «2|4»\cos(\mathbf{k}\cdot\mathbf{r}) \]",  # noqa: E501
}


def version(text, wrong):
    return re.sub("«([^|]*)\\|([^»]*)»", lambda match: match[1 + wrong], text)


@pytest.mark.parametrize("name", TRUE_STEPS)
def test_a_true_step_holds_and_its_misprint_is_suspect(steps, name):
    assert steps(version(TRUE_STEPS[name], False))[-1].verdict == "proved"
    spoilt = steps(version(TRUE_STEPS[name], True))[-1]
    assert spoilt.verdict == "suspect"
    assert "replace" in spoilt.repair


@pytest.mark.parametrize(
    "text",
    [
        r"\[ x = 2y \]",
        r"\[ \frac{m v^2}{r} = \frac{G M m}{r^2} \]",
        r"\[ A e^{ikx} + B = C e^{ikx} + B \]",
        r"\[ f(x) + g(x) = -f(x) + g(x) \]",
        r"\[ \psi(x) + \psi(-x) = 2\psi(x) + 0 \cdot x \]",
        r"\[ (s - l)(s + l + 1) = 0 \]",
        r"\[ (x + y)^2 = 4 x^2 \]",
        r"\[ \hbar\omega (n + 1/2) = \omega n + \omega/2 \]",
        r"\[ \frac{1}{3} + \frac{1}{3} = 0.66 \]",
        r"\[ \sum_{i=1}^{2} \frac{Q_i}{T_i} = 0 \]",
        r"\[ \sigma_z |0\rangle = -|0\rangle \]",
        r"\[ E = \frac{p^2}{2m} + V \] \[ E = \frac{p^2}{2m} - V \]",
        r"\[ k^2 = 2m(E - V) \] \[ k^2 = 2m(E + V) \]",
        rf"\[ p = \frac{{E}}{{3V}} \] {FAR} \[ p V = \frac{{2}}{{3}} E \]",
        r"\[ (1 + x)^2 \approx 1 + 2x \]",
        r"\[ (a + b)^2 = a^2 - 2ab + b^2 \quad \text{for } b = 0 \]",
        r"\begin{align} y &= (a + b)^2 \intertext{and on reversing $b$,} &= a^2 - 2ab + b^2 \end{align}",
        r"\[ p^0 = q^0 \]",
        r"\[ F^{\rho\sigma} = F^{\sigma\rho} \]",
        r"\[ \hat A \hat B \hat W = \hat A \hat W \hat W \hat B \hat W \]",
        r"\[ \pmqty{0 & s \\ s & 0} \pmqty{\mathbb{1} & 0 \\ 0 & -\mathbb{1}} = \pmqty{0 & -s \\ s & 0} \]",
        rf"$B = (A + A^\dagger)/2$ {FAR} \[ -i [B^\dagger, A^\dagger] = -i [B, A] \]",
        r"\[ e^{i\phi\sigma_z/2} \sigma_+ e^{-i\phi\sigma_z/2} = e^{-i\phi} \sigma_+ \]",
        r"\[ (a + b)^2 = a^2 - 2ab + b^2 \quad \text{with } c = a, \quad ab = 0 \]",
        r"\[ G(K \mathcal{O}(1/K)) = \hat P \hat Q \]",
        r"$t = \mathcal{O}(1/K)$ \[ G(K) = \frac{1}{t} \sum_s p_s \]",
        r"\[ p^{\prime 0} = q^{\prime 0} \]",
        r"\[ \operatorname{tr}(W) = -\operatorname{tr}(W) \]",
        r"\[ G_F^{\mathcal{R}}(x - y) = G_F^{\mathcal{R}}(y - x) \]",
        r"\[ \gamma^5 \gamma^\mu = \gamma^\mu \gamma^5 \]",
        r"\[ \gamma^0 \gamma^1 = \gamma^1 \gamma^0 \]",
        r"\[ \bar\psi \gamma^5 \gamma^5 \psi + m^2 = \bar\psi \psi + m^2 \]",
        r"\[ \frac{1}{k^2} \left(a - (1 - \xi) \frac{b}{k^2}\right) = \frac{a}{k^2} \]",
        r"$q^2 = 0$ \[ (2 m^4 + m^2 q k) u = (2 m^4 + m^2 (s - m^2)) u - m^2 s u \]",
        rf"$l = 1/a$, $f = a/(a + b)$ {FAR} \[ \frac{{l^2}}{{f}} = \frac{{1}}{{(a + b)^2}} \frac{{a + b}}{{a}} \]",
        r"\[ \sqrt{F^2 - FG - GF + G^2} = \sqrt{F^2 + G^2} \]",
        r"\[ Q^2 |q\rangle = q Q |q\rangle \]",
        r"$Q^2 = Q$ \[ Q^2 |q\rangle = q Q |q\rangle \]",
        r"\[ Q^2 \otimes R^2 = Q \otimes R \]",
        r"\[ \sqrt{W} I \sqrt{W} = W \]",
        r"\[ C = C^{1/2} (C^{1/2})^T \]",
        r"\[ \sigma_z (\vec n\cdot\vec\sigma) \sigma_z = \vec n\cdot\vec\sigma \]",
        r"$g(a) = a^2 + a$, and at $x = a$, \[ g(x) = x^2 + a \]",
        r"$\mathbf{J}^2 = J_k J_k$ \[ [J_k, H] = [\mathbf{J}^2, H] \]",
        r"$M = \pmqty{1 & 0 \\ 0 & 1}$, and another has \[ \sqrt{M} = \frac{\sqrt{5}}{2} \pmqty{2 & 0 \\ 0 & 2} \]",
        r"\[ (\mathbf{a}\cdot\mathbf{b})^2 = |\mathbf{a}|^2 |\mathbf{b}|^2 \]",
        r"\[ 1 - (1 - a^2 t^2 + o(t)) = a^2 t^2 + o(t) \]",
        r"\[ f = \frac{a (b + c)}{2 d (a + e_1)} \] and for the other arm, \[ f = \frac{a (b - c)}{2 d (a + e_1)} \]",
        r"\[ y = (a + b)^2 \] which for $b \to -b$ becomes \[ = a^2 - 2ab + b^2 \]",
        r"\[ (a + b)^2 = a^2 - 2ab + b^2 \quad \text{since } ab = 0 \]",
        r"\[ (x \pm y)^2 = x^2 \mp 2xy + y^2 \]",
        r"\[ \left[\frac{1}{8 \pi n w} \cos(4 \pi n w t)\right]_{t=0}^{T} = 0 \]",
        r"\[ L + u - (1 - \pi(0)) = L + u - \rho \]",
        r"\[ \frac{\rho^0}{0!} + \frac{\rho}{1 - \rho} = 1 + \frac{\rho}{1 - \rho} \]",
        r"\[ \delta(x) e^{-b x} - \delta(x) e^{b x} + b u = u b \]",
        r"\[ \langle u|v\rangle = \langle u|v\rangle^2 \]",
        r"\[ g \sigma_- + g^* \sigma_+ = g (\sigma_+ + \sigma_-) \]",
        r"$C = 1/\sqrt{L}$ \[ C^2 \int_0^L \sin^2 (\pi x/L) \, dx = 1 \]",
        r"$H = T + V$ \[ \{f, H\} = -\{H, f\} \]",
        r"\[ G = \frac{1}{1 + s\tau} = \frac{K}{1 + s\tau} \]",
        r"\[ \sigma_{x-y}^2 = \sigma_x^2 + \sigma_y^2 \]",
        r"\[ y = (z^* + w)(z + w) = (w + z)(z + w) \]",
        r"\[ \cancelto{1}{y} x = x y \]",
        r"$p = o(t)$ \[ 1 - (1 - a^2 t^2 + o(t)) = a^2 t^2 + o(t) \]",
        r"$\theta = \arg h$ \[ \cos(w t - 2\theta) = \cos(w t - \theta) \]",
        r"\[ Q = a + b \] and once more \[ Q = a + b \]",
        r"\[ \hat H |u\rangle = w |u\rangle \] and once more \[ \hat H |u\rangle = w |u\rangle \]",
        r"\[ [\sigma_+, \sigma_-] = 4 \sigma_z \]",
        r"\[ P_x P_x |\psi\rangle = P_x |\psi\rangle \]",
        r"\[ \frac{\langle u|v\rangle}{\langle u|u\rangle} |u\rangle = |v\rangle \]",
        r"$J = |F|^2$ \[ y = |F|^2 p^2 c^2 = J c^2 \]",
        r"\[ \begin{cases} A + B = C \\ ikA - ikB = ikC \end{cases} \]",
        r"\[ f(t) = \int dw\, g(w) e^{i w t} \] or, in another convention, \[ f(t) = \int dw\, g(w) e^{-i w t} \]",
        r"\[ Z = \int_0^\infty u e^{-2 b u} du = \frac{1}{4 b^2} \] \[ Z = \int_0^\infty u e^{-3 b u} du \]",
        r"\[ \frac{\Delta E}{E} = \frac{\Delta T}{T} \]",
    ],
)
def test_a_premise_or_a_new_value_is_neither_suspect_nor_proved(steps, text):
    assert steps(text)[-1].verdict in ("open", "definition")


PREAMBLES = {
    "a rebuilt fraction": r"\let\old\frac \renewcommand\frac[3][d]{\ifthenelse{\equal{#1}{d}}{\old{#2}{#3}}{#2/#3}}",
    "a class's own layout": r"\def\label#1{\@bsphack\gdef\x{#1}} \def\quad{\hskip\fontdimen3\font} \let\\\new@row",
    "a delimiter with a body": r"\DeclarePairedDelimiterX\frac[2]{(}{)}{#1/#2}",
    "a delimiter with a head": r"\DeclarePairedDelimiterXPP\frac[2]{#1}{(}{)}{^{-1}}{#2}",
    "an internal name": r"\makeatletter \let\my@frac\frac \def\frac{\my@frac} \makeatother",
}


@pytest.mark.parametrize("name", PREAMBLES)
def test_a_preamble_that_rebuilds_a_command_does_not_stop_the_reading(steps, name):
    found = steps(PREAMBLES[name] + r"\begin{align} \frac{6}{3} \label{a} \\ &= 2 \quad . \end{align}")
    assert [step.verdict for step in found] == ["proved"]


@pytest.mark.parametrize(
    "text",
    [
        r"\newenvironment{checked}[1]{\def\link{#1}\align}{\endalign} \begin{checked}{sum} 1 + 2 &= 3 \end{checked}",
        r"\newcommand\be[1]{\begin{equation}\label{#1}} \def\ee{\end{equation}} \be{sum} 1 + 2 = 3 \ee",
        r"\NewEnviron{eq*}{\begin{align}\begin{split}\BODY\end{split}\end{align}} \begin{eq*} 1 + 2 &= 3 \end{eq*}",
        r"\NewDocumentEnvironment{eq}{m}{\begin{equation}\label{#1}}{\end{equation}} \begin{eq}{a} 1 + 2 = 3 \end{eq}",
        r"\begin{empheq}[box=\fbox]{align} 1 + 2 &= 3 \end{empheq}",
    ],
)
def test_the_arguments_of_an_authors_display_are_not_its_first_side(steps, text):
    assert [(step.read_as, step.verdict) for step in steps(text)] == [("1 + 2 = 3", "proved")]


def test_displays_of_an_unknown_kind_are_not_missed_in_silence(tmp_path):
    (tmp_path / "paper.tex").write_text(r"\[ a = b \]" + "\n\\begin{formula} a = \\frac{1}{2} \\end{formula}" * 12)
    (warning,) = proofread(tmp_path / "paper.tex").warnings
    assert "paper.tex:2: this mathematics is in no display that is known" in warning


def test_a_missing_file_of_macros_is_noticed_and_one_of_tex_is_not(tmp_path):
    (tmp_path / "paper.tex").write_text(r"\input{colours.def}\usepackage{mine}" + "\n\\[ E = \\kB T \\]" * 12)
    (warning,) = proofread(tmp_path / "paper.tex").warnings
    assert r"paper.tex:2: \kB is not known, so 12 steps were not read." in warning


@pytest.mark.parametrize(
    "text",
    [
        r"$P(s) = s^2 + 2 z s + 1$, undamped if $z = 0$. \[ P(iw) = 1 - w^2 + 2 z w \]",
        r"$x = b (u - m)$, and at $u = m$, \[ m + (u - m)^2 = m + 2 x^2/b^2 \]",
        r"$B = 0$ \[ A B - B A = -(B A + A B) \]",
        r"$A^\dagger = A$ \[ A = (A + A^\dagger)/2 + i (A - A^\dagger)/2 \quad \text{for any } A \]",
    ],
)
def test_what_was_supposed_just_before_does_not_prove_a_misprint(steps, text):
    assert not steps(text)[-1].verdict.holds


@pytest.mark.parametrize(
    "text",
    [
        r"\[ (A, B)^* = \operatorname{tr}(A^\dagger B) \]",
        r"\[ y \hat{U} = \sum_j e^{i w_j t \hat{H}} \hat{U} \]",
        r"\[ y \hat{U} = \int_0^1 ds\, e^{i s \hat{H}} \hat{U} \]",
    ],
)
def test_operators_in_a_list_or_under_a_sum_do_not_break_the_check(steps, text):
    assert "check failed" not in steps(text)[-1].evidence


def test_an_old_value_of_a_letter_does_not_hide_a_slip(steps):
    text = r"\[ b = c/c - 1 \] @ \[ (a + b)^2 = a^2 - 2ab + b^2 \]"
    step = steps(text.replace("@", r"\[ u = v \]" * 6))[-1]
    assert step.verdict == "open"
    assert "replace -2*a*b by 2*a*b" in step.evidence
    assert steps(text.replace("@", FAR))[-1].verdict == "suspect"


def test_a_step_says_where_it_is_and_what_it_rests_on(steps, tmp_path):
    text = "Let $E = p^2/(2m)$.\n\\begin{align}\n v &= \\sqrt{2E/m}\n = \\frac{p}{m} \\\\\n &< 1\n\\end{align}"
    name, step, bound = steps(text)
    assert (name.verdict, name.line, step.verdict, step.line, bound.verdict) == ("definition", 3, "proved", 4, "open")
    assert step.uses == (f"{tmp_path / 'paper.tex'}:1",)
    assert set(step.assumes) == {"m > 0", "p > 0"}


def test_a_definition_that_is_not_needed_is_not_listed(steps):
    step = steps(r"$a = 2c$, $b = c + d$. \[ (a + 1) b - a b = c + d \]")[0]
    assert step.verdict == "proved"
    assert step.evidence.startswith("Given b = c + d. ")


def test_a_slip_in_a_middle_side_gets_one_repair_from_both_its_steps(steps):
    first, second = steps("\\[ (x + 1)^2 - 1\n = x^2 - 2x\n = x (x + 2) \\]")
    assert (first.line, first.repair) == (2, "on the right, replace -2*x by 2*x")
    assert (second.line, second.repair) == (2, "on the left, replace -2*x by 2*x")


def test_a_double_sign_must_hold_both_ways(steps):
    assert steps(r"\[ (a \pm b)^2 = a^2 \pm 2ab + b^2 \]")[0].verdict == "proved"
    assert steps(r"\[ (a \pm b)^2 = a^2 + 2ab + b^2 \]")[0].verdict == "open"


def test_a_sign_planted_at_random_is_found_where_it_is(steps):
    chance, lines = random.Random(3), []
    for _ in range(8):
        a, b, c, d = chance.sample(range(2, 9), 4)
        terms = [f"{a * c} x^2", f"{a * d + b * c} x y", f"{b * d} y^2"]
        wrong = chance.randrange(1, 3)
        right = "".join(f" {'-' if n == wrong else '+'} {term}" for n, term in enumerate(terms))[2:]
        lines.append((rf"\[ ({a} x + {b} y)({c} x + {d} y) = {right} \]", terms[wrong].replace(" ", "*")))
    found = steps("\n".join(line for line, _ in lines))
    assert [step.repair for step in found] == [f"on the right, replace -{term} by {term}" for _, term in lines]


def test_skip_silences_a_display_and_keeps_its_definitions(steps):
    found = steps("% spectaq: skip\n\\[ s = a + b, \\quad (a + b)^2 = a^2 - 2ab + b^2 \\]\n\\[ s - a = b \\]")
    assert [(step.line, step.verdict) for step in found] == [(3, "proved")]


def test_a_step_that_runs_out_of_time_costs_no_other(steps):
    hard = r"\int_0^1 \int_0^1 \frac{\sin(x y + a)}{\sqrt{1 + x^4 + y^6}} \, dx \, dy"
    slow, quick = steps(rf"\[ {hard} = 1 + {hard} - 1 \] \[ 1 < 2 \]", time_limit=1e-3)
    assert "ran out of time" in slow.evidence
    assert (slow.verdict, quick.evidence) == ("open", "Only = is checked, and this is <.")


def test_the_command_prints_as_a_compiler_would(spectaq, tmp_path):
    (tmp_path / "paper.tex").write_text("\\input{gone}\n\\[ (a + b)^2 = a^2 - 2ab + b^2 \\]\n\\[ 2(x + 1) = 2x + 2 \\]")
    done = spectaq("proofread", "paper.tex", status=1)
    assert done.stdout.splitlines()[0] == "paper.tex:2: suspect: on the right, replace -2*a*b by 2*a*b"
    assert done.stdout.splitlines()[-1] == "2 steps in 2 displays: 1 suspect, 1 proved."
    assert "There is no file 'gone'" in done.stderr
    assert "paper.tex:3: proved" in spectaq("proofread", "paper.tex", "--all", status=1).stdout
    result = json.loads(spectaq("proofread", "paper.tex", "--json", status=1).stdout)
    assert result["counts"] == {"suspect": 1, "proved": 1, "confirmed": 0, "definition": 0, "open": 0}
    assert set(result["steps"][0]) == {"file", "line", "verdict", "read_as", "evidence", "uses", "assumes", "repair"}


def test_bad_input_is_refused_and_the_source_is_never_overwritten(spectaq, tmp_path):
    assert "cannot read 'none.tex'" in spectaq("proofread", "none.tex", status=2).stderr
    (tmp_path / "huge.tex").write_text("x" * 10_000_001)
    assert "limit of 10 MB" in spectaq("proofread", "huge.tex", status=2).stderr
    (tmp_path / "main.tex").write_text(r"\input{part}")
    (tmp_path / "part.tex").write_text(r"\[ a = b \]")
    assert "is a file of the manuscript" in spectaq("proofread", "main.tex", "--html", "part.tex", status=2).stderr
    assert (tmp_path / "part.tex").read_text() == r"\[ a = b \]"
    with pytest.raises(InputError, match="name of a LaTeX file"):
        proofread(3)
