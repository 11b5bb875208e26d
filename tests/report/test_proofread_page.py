"""The page of a proofread manuscript, in a browser."""

from playwright.sync_api import sync_playwright

SOURCE = r"""
\newcommand{\half}{\tfrac{1}{2}}
\[ (a + b)^2 = a^2 - 2ab + b^2 \]
\begin{align} y &= \half (x + x) \\ &= x \end{align}
\[ \text{<script>document.title = 1</script><img src=x.png>} = \href{javascript:alert(1)}{z} \]
\[ \frac{1}{ = \text{&lt;b&gt;bold} } \]
\[ \mathcal M = \bm v \begin{pmatrix} 1 & 0 \\ 0 & 1 \\ 0 & 0 \end{pmatrix}^T \]
"""


def test_the_page_is_offline_typeset_and_coloured_and_text_stays_text(spectaq, tmp_path, program):
    (tmp_path / "<b>.tex").write_text(SOURCE)
    spectaq("proofread", tmp_path / "<b>.tex", "--html", "page.html", status=1)
    assert str(tmp_path) not in (tmp_path / "page.html").read_text(encoding="utf-8")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=quiet)
        page, requests = browser.new_page(viewport={"width": 360, "height": 800}, offline=True), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "page.html").as_uri())

        def each(selector, value):
            return page.evaluate(f"[...document.querySelectorAll('{selector}')].map(e => {value})")

        assert [url for url in requests if not url.startswith("data:")] == [(tmp_path / "page.html").as_uri()]
        assert page.title() == "Proofreading of <b>.tex"
        assert each("script, img, b, math [href]", "e.tagName") == []
        assert each("article", "e.className") == ["suspect", "proved", "open", "open", "definition"]
        assert len(set(each("article", "getComputedStyle(e).borderLeftColor"))) == 4
        assert each("article", "e.querySelectorAll('math').length > 0") == [True] * 5
        above, below = each(".proved mfrac > *", "e.getBoundingClientRect().y")
        assert above < below
        assert each("article.definition mi", "e.textContent")[:2] == ["ℳ", "𝒗"]
        left, right = each("article.definition [fence]", "e.getBoundingClientRect().height")
        assert left == right > 50
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
