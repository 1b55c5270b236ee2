"""Notice the libraries that a student imports and that the grading machine need not have."""

import ast
import sys
import warnings
from collections.abc import Iterable

from tftkit.syntax import syntax_tree

# The kit, its dependencies, and those of theirs that a notebook may import. Each has the name that `import` takes.
INSTALLED_WITH_THE_KIT = {
    "helpers", "tftkit", "anywidget", "charset_normalizer", "click", "ipywidgets", "jinja2", "jupyterlab",
    "latex2mathml", "lazy_loader", "matplotlib", "mistune", "nbconvert", "nbgrader", "nh3", "numpy", "PIL", "pooch",
    "python_calamine", "sklearn", "scipy", "sqlalchemy", "threadpoolctl", "tqdm",
    "IPython", "ipykernel", "nbformat", "traitlets", "cycler", "dateutil", "joblib", "matplotlib_inline",
    "mpl_toolkits", "pylab", "babel",
}  # fmt: skip


def foreign_libraries(sources: Iterable[str]) -> list[str]:
    """What these pieces of code import, apart from Python's standard library and what comes with the kit."""
    modules = []
    for source in sources:
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = syntax_tree(source if "import" in source else "")
        except (SyntaxError, ValueError, RecursionError):
            continue
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                modules += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                modules.append(node.module)
    libraries = {module.partition(".")[0] for module in modules}
    return sorted(libraries - sys.stdlib_module_names - INSTALLED_WITH_THE_KIT - {"__main__"})


def library_warning(libraries: Iterable[str]) -> str:
    names = ", ".join(f"`{name}`" for name in libraries)
    return (
        f"Your code imports {names}, which the kit does not install, so the grading machine may lack it. "
        "An answer that needs it would then earn no marks. Do without it, or ask your instructor."
    )
