"""Reads one of Graphviz's pictures, and fails if an arc runs through the label of any arc."""

import re
import sys
from collections.abc import Iterator
from xml.etree import ElementTree

SVG = "{http://www.w3.org/2000/svg}"
# Of a small letter at 12 points, and of a quote. A label covers at least this.
LETTER, NARROW, HEIGHT = 6.5, 3, 8


def numbers(text: str) -> list[float]:
    return [float(number) for number in re.findall(r"-?[\d.]+", text)]


def dots(path: str) -> Iterator[complex]:
    values = numbers(path)
    points = [complex(x, y) for x, y in zip(values[::2], values[1::2])]
    for i in range(0, len(points) - 3, 3):
        a, b, c, d = points[i:i + 4]
        for t in (step / 200 for step in range(200)):
            yield (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t ** 3 * d


edges = [g for g in ElementTree.parse(sys.stdin).iter(SVG + "g") if g.get("class") == "edge"]
arcs = [dot for edge in edges for path in edge.iter(SVG + "path") for dot in dots(path.attrib["d"])]
labels = [text for edge in edges for text in edge.iter(SVG + "text")]
if not labels:
    sys.exit("the picture has no label")
for label in labels:
    text = "".join(label.itertext())
    dx, dy = numbers(label.get("transform", "0 0"))
    x, y = float(label.attrib["x"]) + dx, float(label.attrib["y"]) + dy
    width = sum(LETTER if letter.isalnum() else NARROW for letter in text)
    if any(x < dot.real < x + width and y - HEIGHT < dot.imag < y for dot in arcs):
        sys.exit(f"{text} lies on an arc")
