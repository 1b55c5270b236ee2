"""Each answered notebook of the assignment against one that only imports and draws as many plain figures."""

import subprocess
import sys
import time

import numpy as np
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from tests.support import MASTERS, ROOT, cell_named, outputs_of, read
from tftkit.notebook_files import is_optional, nbgrader_id, role

IMPORTS = "import numpy as np\nimport scipy.optimize\nimport matplotlib.pyplot as plt"
PLAIN_FIGURE = "plt.plot(np.linspace(0, 1, 100) ** 2);"


def answered(path):
    notebook, master = read(ROOT / "notebooks" / path.name), read(path)
    for cell in notebook.cells:
        if role(cell) == "answer":
            cell.source = cell_named(master, nbgrader_id(cell)).source
    return notebook


def run_all(notebook):
    """Seconds with the kernel's start, and for the cells alone."""
    marks = [time.perf_counter()]
    client = NotebookClient(notebook, shutdown_kernel="immediate")
    client.on_notebook_start = client.on_cell_executed = lambda **_: marks.append(time.perf_counter())
    client.execute(cwd=ROOT / "notebooks", stderr=subprocess.DEVNULL)
    return marks[-1] - marks[0], marks[-1] - marks[1]


def figures_in(notebook):
    shown = [output.get("data", {}) for output in outputs_of(notebook)]
    return sum("image/png" in data or "application/vnd.jupyter.widget-view+json" in data for data in shown)


if __name__ == "__main__":
    for path in (path for path in MASTERS if not is_optional(path.stem)):
        lesson, times = answered(path), []
        for _ in range(int(sys.argv[1]) if sys.argv[1:] else 3):
            ours = run_all(lesson)
            plain = new_notebook(
                cells=[new_code_cell(code) for code in [IMPORTS] + [PLAIN_FIGURE] * figures_in(lesson)]
            )
            times.append([ours, run_all(plain)])
        ours, plain = np.median(times, axis=0)
        ratio = ours / plain
        print(
            f"{path.stem}: {figures_in(lesson)} figures, {ours[0]:.1f} s, ratio {ratio[0]:.2f} (cells alone "
            f"{ratio[1]:.2f})"
        )
