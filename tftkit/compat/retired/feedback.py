"""Released names that the reports no longer need."""

import re

DEVICE_COUNT = re.compile(r" It is right on \d+ of the \d+ devices tried\.$")
