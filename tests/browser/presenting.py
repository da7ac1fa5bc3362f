"""Click through a deck as a lecturer would, measuring what is on the screen at each step.

The measuring shares nothing with the deck's own `faults.js`.
"""

_WALK = r"""() => {
  const faults = [];
  do {
    const slide = Reveal.getCurrentSlide();
    const say = (fault) => faults.push(`slide ${Reveal.getIndices().h + 1}: ${fault}`);
    if (Reveal.availableFragments().next) continue;
    const floor = slide.querySelector("footer")?.getBoundingClientRect().top ?? innerHeight;
    const texts = document.createTreeWalker(slide, NodeFilter.SHOW_TEXT);
    const drawn = [...slide.querySelectorAll(".body :is(img, table, input, svg:not(svg svg))")];
    while (texts.nextNode()) {
      const text = texts.currentNode, parent = text.parentElement;
      if (!text.data.trim() || parent.closest("script, style, svg, footer")) continue;
      if (!parent.closest("pre, code") && /\$|\\[a-zA-Z]/.test(text.data)) say("raw TeX");
      if (parent.closest("aside")) continue;
      if (parseFloat(getComputedStyle(parent).fontSize) < 18) say("tiny type");
      const range = new Range();
      range.selectNode(text);
      drawn.push(range);
    }
    const outside = (box) => box.left < 0 || box.top < 0 || box.right > innerWidth - 32
      || box.bottom > floor;
    if (drawn.some((thing) => outside(thing.getBoundingClientRect()))) say("overflow");
    if (slide.querySelector(".math:not(:has(svg)), [data-mml-node=merror]")) say("broken TeX");
    if (slide.querySelector(".body img:is(:not([alt]), [alt=''])")) say("no alt text");
  } while ((!Reveal.isLastSlide() || Reveal.availableFragments().next) && (Reveal.next(), true));
  return [...new Set(faults)];
}"""


def ready(tab):
    """The tab's page, once its deck is laid out."""
    tab.page.wait_for_selector("html[data-faults]", state="attached")
    return tab.page


def faults_on_screen(tab):
    """Such as "slide 3: overflow", for the whole deck."""
    return ready(tab).evaluate(_WALK)
