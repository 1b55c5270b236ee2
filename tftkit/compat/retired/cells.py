"""A released name that the kit no longer needs, since it reads headings in any language."""

import re

HEADING = re.compile(
    r"^### (?P<title>(?:Exercise|Question) \S+)(?:.*\((?P<points>\d+(?:\.\d+)?) points?\))?", re.MULTILINE
)
