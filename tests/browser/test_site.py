"""The site in a real browser with no network, as a file and below a path on a server."""

import functools
import http.server
import re
import threading
from urllib.parse import unquote, urldefrag, urljoin, urlparse

import pytest
from bs4 import BeautifulSoup

from lib.course.layout import lesson_names
from lib.course.site.build import build_site
from lib.paths import COURSE_ROOT

pytestmark = pytest.mark.slow

LESSONS = lesson_names(COURSE_ROOT)
GUIDES = ["index", "docs/notation", "docs/your-data", "docs/estimator", "reference/lib.estimator"]
PHONE = {"width": 375, "height": 740}

# Formulas that MathJax passed over or refused, and TeX that never became a formula.
BROKEN_TEX = r"""async () => {
  await window.MathJax?.startup?.promise;
  const article = document.querySelector("article");
  const broken = [...article.querySelectorAll(".math")].filter(
    (formula) => !formula.querySelector("mjx-container")
      || formula.querySelector("[data-mjx-error], [data-mml-node=mtext][fill=red]"));
  const prose = article.cloneNode(true);
  prose.querySelectorAll(".math, pre, code, script, style").forEach((node) => node.remove());
  return [...broken.map((formula) => formula.textContent),
          ...(prose.textContent.match(/\$\$|\$[^\s\d.,;)].{0,20}|\\[a-zA-Z(\[].{0,20}/g) ?? [])];
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory, executed):
    out = tmp_path_factory.mktemp("pages") / "my course"
    build_site(COURSE_ROOT, out, executed)
    return out


@pytest.fixture
def served(site):
    """The site's address below a path, as GitHub Pages would serve it."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/my%20course"
        server.shutdown()


@functools.cache
def parsed(page):
    return BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser")


def dead_links(site, page):
    for tag in parsed(page).select("[href], [src]"):
        link = tag.get("href") or tag.get("src") or ""
        address, fragment = urldefrag(urljoin(page.as_uri(), link))
        if not address.startswith("file:"):
            continue
        target = site / unquote(urlparse(address).path)
        if not (target.is_file() and target.is_relative_to(site)) or (
            fragment and not parsed(target).find(id=unquote(fragment))
        ):
            yield link


@pytest.mark.parametrize("name", GUIDES + [f"notebooks/{name}" for name in LESSONS])
def test_a_page_reads_on_a_phone_with_no_network(site, visit, name):
    tab = visit(site / f"{name}.html", **PHONE)
    assert tab.page.evaluate(BROKEN_TEX) == []
    tab.page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert tab.problems == []


def test_the_checks_see_broken_tex_and_dead_links(site, visit):
    page = site / "docs" / "broken.html"
    faults = r'<span class="math">\(\frac{1}\)</span><span class="math">\(\nosuch\)</span>'
    faults += r'$\beta$ <a href="gone.html">a</a><a href="notation.html#gone">b</a></article>'
    whole = (site / "docs" / "notation.html").read_text(encoding="utf-8")
    page.write_text(whole.replace("</article>", faults), encoding="utf-8")
    try:
        assert len(visit(page).page.evaluate(BROKEN_TEX)) == 3
        assert list(dead_links(site, page)) == ["gone.html", "notation.html#gone"]
    finally:
        page.unlink()


def test_no_link_is_dead(site):
    pages = [p for p in site.rglob("*.html") if p.parent.name not in ("_static", "slides")]
    assert len(pages) > len(LESSONS)
    assert [(page.name, link) for page in pages for link in dead_links(site, page)] == []


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_its_figures_folded_solutions_deck_and_notebook(site, name):
    article = parsed(site / "notebooks" / f"{name}.html").article
    saved = list((COURSE_ROOT / "results" / "figures" / name).glob("*.png"))
    assert len([image for image in article.select("img") if len(image["alt"]) > 20]) == len(saved)
    solutions = article.select("details:not([open])")
    assert len(solutions) >= 3 and all(solution.select("p") for solution in solutions)
    links = [link["href"] for link in article.select(".lesson-links a")]
    assert links == [f"../slides/{name}.html", f"../notebooks/{name}.ipynb"]


def test_a_demonstration_moves_with_no_kernel(site, visit):
    tab = visit(site / "notebooks" / "06_wisconsin_cancer.html")
    readout = tab.page.locator(".demo-readout")
    before = readout.inner_text()
    tab.page.locator(".logitlab-demo input").press("End")
    assert readout.inner_text() != before


@pytest.mark.parametrize("over", ["file", "http"])
def test_search_finds_a_lesson(site, served, visit, over):
    tab = visit(f"{served if over == 'http' else site.as_uri()}/search.html?q=Firth")
    tab.page.locator("#search-results a[href*='08_separation']").first.click()
    tab.page.wait_for_url(re.compile("notebooks/08_separation"))
    assert tab.problems == []


def test_the_reference_lists_what_lib_exports(site):
    from lib import estimator, model, solvers

    for module in (model, solvers, estimator):
        page = parsed(site / "reference" / f"{module.__name__}.html")
        assert [n for n in module.__all__ if not page.find(id=f"{module.__name__}.{n}")] == []


def test_it_is_ready_for_github_pages_and_holds_no_assignment(site):
    assert (site / ".nojekyll").is_file()
    for path in site.rglob("*"):
        if path.suffix in (".html", ".ipynb", ".js", ".txt"):
            text = path.read_text(encoding="utf-8")
            assert not re.search("BEGIN (SOLUTION|HIDDEN)", text), path
            assert str(COURSE_ROOT) not in text, path
