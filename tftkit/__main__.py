"""The ``tftkit`` command, as a process of its own."""

import sys

from .cli import main


def run() -> None:
    # nbformat's jsonschema takes this optional package if it can, and spends 2 s on a grammar that no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    main()


if __name__ == "__main__":
    run()
