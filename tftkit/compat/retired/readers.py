"""Released names of the readers and the command line that the kit no longer uses itself."""

import re
from dataclasses import replace
from pathlib import Path

from helpers.result import Result
from tftkit.cli.flags import as_flag
from tftkit.cli.outputs import refuse_to_replace
from tftkit.readers.options import UNUSED_BECAUSE

DISTRIBUTION = "tft-course-kit"
GIVE_SOURCE = "If the source was not at 0 V, give its voltage with vs="
WHY_UNUSED = {name: f"{name}= is not used: {why}." for name, why in UNUSED_BECAUSE.items()}
COLUMNS_BY_FILE = re.compile(r'give columns=\{"\*": "(.*?)", "(.*)": "(.*?)"\}')
PHRASES = {f" with {name}=": f" with {as_flag(name)}" for name in UNUSED_BECAUSE}
PHRASES |= {f"{name}= is not used": f"{as_flag(name)} is not used" for name in UNUSED_BECAUSE}
PHRASES["(width=, length=, ci=)"] = "(--w-um, --l-um, --ci-nf-cm2)"


def with_flags(message: str) -> str:
    message = COLUMNS_BY_FILE.sub(lambda m: "give " + as_flag("columns", {"*": m[1], m[2]: m[3]}), message)
    for in_python, in_command in PHRASES.items():
        message = message.replace(in_python, in_command)
    return message


def result_with_flags(result: Result) -> Result:
    warnings, notes, doubts = (
        tuple(map(with_flags, texts)) for texts in (result.warnings, result.notes, result.doubts)
    )
    return replace(result, warnings=warnings, notes=notes, doubts=doubts)


def refuse_to_overwrite(target: Path | None, files: tuple[Path, ...]) -> None:
    refuse_to_replace([target], files)
