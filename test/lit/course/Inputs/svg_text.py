"""Prints each text of an SVG file, and fails if the file is not well-formed."""

import sys
from xml.etree import ElementTree

for text in ElementTree.parse(sys.argv[1]).iter("{http://www.w3.org/2000/svg}text"):
    print("".join(text.itertext()).strip())
