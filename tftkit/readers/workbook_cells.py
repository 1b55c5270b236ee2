"""Print a workbook's cells as JSON. `workbook` runs this as a program, with the file on standard input."""

import io
import json
import sys

from python_calamine import CalamineWorkbook

if __name__ == "__main__":
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    sys.stdout.write(json.dumps(sheets, default=str))
