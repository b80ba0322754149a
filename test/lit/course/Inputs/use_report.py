"""Uses the report of markup.anoa, and one with a thousand states, by mouse and keyboard."""

import re
import sys

from browser import Browser

VISIBLE_STATES = "[...document.querySelectorAll('.state')].filter(state => state.offsetParent)"


def texts(browser, selector):
    return browser.value(f"[...document.querySelectorAll('{selector}')].map(x => x.textContent)")


def follow(browser, link):
    """Gives the text of the target, which must have come into view below the bar."""
    browser.click(link)
    top = browser.value("document.querySelector(':target').getBoundingClientRect().top")
    bar = browser.value("document.querySelector('nav').getBoundingClientRect().bottom")
    assert bar <= top < browser.value("innerHeight"), (link, top)
    return texts(browser, ":target")[0]


def search(browser, query):
    browser.type("#search", query)
    return browser.value(VISIBLE_STATES + ".map(state => state.textContent)")


def contrast(browser, selector, colour):
    """Against the page, as the Web Content Accessibility Guidelines define it."""
    def luminance(script):
        channels = [int(part) / 255 for part in re.findall(r"\d+", browser.value(script))]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    page = luminance("getComputedStyle(document.body).backgroundColor")
    ink = luminance(f"getComputedStyle(document.querySelector('{selector}')).{colour}")
    return max(page / ink, ink / page), page > ink


def use_small(browser):
    assert texts(browser, "h2") == ["Verdicts", "Conflicts", "Rules", "Net", "Attributes",
                                    "Constructions", "Automaton"]
    for place in [".drawing text", ".picture text"]:
        assert "'</script>'" in [text.strip() for text in texts(browser, place)], place
    assert browser.value("document.scripts.length + document.images.length") == 1
    assert browser.value("[...document.querySelectorAll('a')].every("
                         "link => document.querySelector(link.getAttribute('href')))")
    left, right = browser.value("[...document.querySelectorAll('.trees figure')]"
                                ".map(tree => tree.getBoundingClientRect().toJSON())")
    assert left["top"] == right["top"] and left["right"] <= right["left"]

    assert follow(browser, "#rule-1 svg a[href='#rule-2']").startswith("words")
    assert "shift-reduce conflict on '</script>'" in follow(browser, "#conflicted a")
    assert "reduce element → … ('</script>' | " in follow(browser, ":target .moves a")

    everything = len(texts(browser, ".state"))
    [conflicted] = search(browser, "conflict")
    assert texts(browser, "#matches") == [f"1 of {everything} states match the search."]
    assert search(browser, re.match(r"State (\d+)", conflicted)[1]) == [conflicted]
    assert search(browser, "nowhere") == []
    found = search(browser, "WORDS '&amp;'")
    assert len(found) == 2 and all("'&amp;'" in text for text in found), found
    # The state that this link leads to is hidden by the search.
    follow(browser, ".state:not([hidden]) .aside a")
    assert browser.value(VISIBLE_STATES + ".length") == everything

    for media, scheme in [("screen", "light"), ("screen", "dark"), ("print", "dark")]:
        browser.emulate(media, scheme)
        for selector, colour in [("p", "color"), (".bad", "color"), (".aside", "color"),
                                 ("main a", "color"), (".drawing text", "fill"),
                                 (".picture text", "fill"), (".picture path", "stroke")]:
            ratio, is_light = contrast(browser, selector, colour)
            assert ratio >= 4.5 and is_light == (media == "print" or scheme == "light"), selector
    browser.emulate("screen", "light")


def use_large(browser):
    """A long list of transitions is written out when it is opened."""
    assert len(search(browser, "'w417'")) == 2
    search(browser, "1")
    browser.click("#state-1 summary")
    assert len(texts(browser, "#state-1 .moves span")) == 502
    symbol = texts(browser, "#state-1 .moves span:nth-child(400)")[0].split()[0]
    assert f"word → {symbol} • {symbol}" in follow(browser, "#state-1 .moves :nth-child(400) a")


with Browser() as chromium:
    for page, use in zip(sys.argv[1:], [use_small, use_large], strict=True):
        chromium.open(page)
        use(chromium)
        assert not chromium.happened("Runtime.exceptionThrown")
        assert len(chromium.happened("Network.requestWillBeSent")) == 1, "it needs other files"
