"""Bring a gradebook into step with changed masters, which nbgrader refuses once it has submissions."""

import contextlib
import sqlite3
from collections.abc import Iterator, Mapping
from pathlib import Path
from uuid import uuid4

from nbformat import NotebookNode

from helpers.errors import KitError
from tftkit.authoring.staging import ASSIGNMENT
from tftkit.notebook_files import cell_digest, is_task, nbgrader_id, role, titles

Points = dict[tuple[str, str], float]  # by notebook and cell
CELL_TABLES = {"GradeCell": "grade_cells", "SolutionCell": "solution_cells", "TaskCell": "task_cells"}
# What an instructor enters, in each table that holds a row for every student and cell.
BY_HAND = {"grade": ("manual_score", "extra_credit"), "comment": ("manual_comment",)}
SHELF = "tftkit_shelf"  # the marks and comments of dropped questions, in case they come back


def _insert(db: sqlite3.Connection, table: str, **row: object) -> None:
    places = ", ".join("?" for _ in row)
    db.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES ({places})", list(row.values()))


def _notebooks(db: sqlite3.Connection, schema: str) -> dict[str, str]:
    query = f"SELECT n.name, n.id FROM {schema}.notebook n JOIN {schema}.assignment a ON a.id = n.assignment_id"
    return dict(db.execute(f"{query} WHERE a.name = ?", [ASSIGNMENT]))


def _cells(db: sqlite3.Connection, schema: str) -> dict[tuple[str, str, str], str]:
    stems = {key: stem for stem, key in _notebooks(db, schema).items()}
    rows = db.execute(f"SELECT notebook_id, name, type, id FROM {schema}.base_cell")
    return {(stems[notebook], name, kind): key for notebook, name, kind, key in rows if notebook in stems}


@contextlib.contextmanager
def _opened(gradebook: Path) -> Iterator[sqlite3.Connection]:
    try:
        with contextlib.closing(sqlite3.connect(f"{gradebook.as_uri()}?mode=rw", 60, uri=True)) as db:
            yield db
    except sqlite3.DatabaseError as error:
        raise KitError(f"{gradebook}: is missing or damaged ({error}); restore it from a backup") from None


def points_in_gradebook(gradebook: Path) -> Points:
    with _opened(gradebook) as db:
        if (state := db.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(state)
        most = dict(db.execute("SELECT id, max_score FROM grade_cells UNION SELECT id, max_score FROM task_cells"))
        return {(stem, name): most[key] for (stem, name, _), key in _cells(db, "main").items() if key in most}


def points_in_notebooks(notebooks: Mapping[str, NotebookNode]) -> Points:
    return {
        (stem, nbgrader_id(cell)): cell.metadata.nbgrader.points
        for stem, notebook in notebooks.items()
        for cell in notebook.cells
        if role(cell) in ("test", "written")
    }


def _wordings(notebooks: Mapping[str, NotebookNode]) -> dict[tuple[str, str], tuple[str, str]]:
    """(title, digest of the text above it), for each exercise and question."""
    found = {}
    for stem, notebook in notebooks.items():
        text, headings = "", titles(notebook)
        for cell in notebook.cells:
            if role(cell) == "given":
                text = cell_digest(cell)
            else:
                text = cell_digest(cell) if is_task(cell) else text
                found[stem, nbgrader_id(cell)] = (headings[nbgrader_id(cell)], text)
    return found


def describe_changes(points: Points, before: Mapping[str, NotebookNode], now: Mapping[str, NotebookNode]) -> list[str]:
    """One sentence for each change. ``points`` are the gradebook's, and it was made from the notebooks ``before``."""
    new_points, old_words, words = points_in_notebooks(now), _wordings(before), _wordings(now)
    changes = []
    for key in {**new_points, **points}:
        title = words.get(key, old_words.get(key, ("",)))[0]
        subject = " ".join(filter(None, [f"{key[0]}:", title, f"({key[1].removeprefix('test_')})"]))
        if key not in points:
            changes.append(f"{subject} was added, for {new_points[key]:g} point(s)")
        elif key not in new_points:
            changes.append(f"{subject} was dropped; its marks are kept aside, and return if it does")
        elif points[key] != new_points[key]:
            changes.append(f"{subject} went from {points[key]:g} to {new_points[key]:g} point(s)")
        elif old_words.get(key, words[key]) != words[key]:
            changes.append(f"{subject} was reworded")
    return changes


def bring_into_step(gradebook: Path, fresh: Path) -> None:
    """Give ``gradebook`` the notebooks, cells and points of a ``fresh`` one, in one transaction."""
    with _opened(gradebook) as db:
        db.execute("ATTACH ? AS fresh", [str(fresh)])
        with db:
            db.execute("BEGIN IMMEDIATE")
            db.execute(f"CREATE TABLE IF NOT EXISTS {SHELF} (submission, stem, cell, field, value)")
            _add_notebooks(db)
            notebooks, have, want = _notebooks(db, "main"), _cells(db, "main"), _cells(db, "fresh")
            for cell in have.keys() - want.keys():
                _drop_cell(db, *cell, have[cell])
            for cell, key in want.items():
                if cell not in have:
                    _add_cell(db, *cell, key, notebooks[cell[0]])
                elif cell[2] != "SolutionCell":
                    table = CELL_TABLES[cell[2]]
                    values = f"SELECT max_score, cell_type FROM fresh.{table} WHERE id = ?"
                    update = f"UPDATE {table} SET (max_score, cell_type) = ({values}) WHERE id = ?"
                    db.execute(update, [key, have[cell]])
            _replace_sources(db, notebooks)


def _add_notebooks(db: sqlite3.Connection) -> None:
    (assignment,) = db.execute("SELECT id FROM assignment WHERE name = ?", [ASSIGNMENT]).fetchone()
    submissions = db.execute("SELECT id FROM submitted_assignment WHERE assignment_id = ?", [assignment]).fetchall()
    have = _notebooks(db, "main")
    for stem, key in _notebooks(db, "fresh").items():
        if stem not in have:
            (kernelspec,) = db.execute("SELECT kernelspec FROM fresh.notebook WHERE id = ?", [key]).fetchone()
            _insert(db, "notebook", id=key, name=stem, kernelspec=kernelspec, assignment_id=assignment)
            for (submission,) in submissions:
                _insert(db, "submitted_notebook", id=uuid4().hex, assignment_id=submission, notebook_id=key, flagged=0)


def _drop_cell(db: sqlite3.Connection, stem: str, name: str, kind: str, key: str) -> None:
    for table, fields in BY_HAND.items():
        for field in fields:
            db.execute(
                f"INSERT INTO {SHELF} SELECT s.assignment_id, ?, ?, ?, t.{field} FROM {table} t "
                f"JOIN submitted_notebook s ON s.id = t.notebook_id WHERE t.cell_id = ? AND t.{field} IS NOT NULL",
                [stem, name, field, key],
            )
        db.execute(f"DELETE FROM {table} WHERE cell_id = ?", [key])
    for table in (CELL_TABLES[kind], "base_cell"):
        db.execute(f"DELETE FROM {table} WHERE id = ?", [key])


def _add_cell(db: sqlite3.Connection, stem: str, name: str, kind: str, key: str, notebook: str) -> None:
    _insert(db, "base_cell", id=key, name=name, notebook_id=notebook, type=kind)
    cells, columns = CELL_TABLES[kind], "id" if kind == "SolutionCell" else "id, max_score, cell_type"
    db.execute(f"INSERT INTO {cells} ({columns}) SELECT {columns} FROM fresh.{cells} WHERE id = ?", [key])
    query = "SELECT id, assignment_id FROM submitted_notebook WHERE notebook_id = ?"
    for own_notebook, submission in db.execute(query, [notebook]).fetchall():
        for table in {"GradeCell": ["grade"], "SolutionCell": ["comment"], "TaskCell": list(BY_HAND)}[kind]:
            row = {field: _take_from_shelf(db, submission, stem, name, field) for field in BY_HAND[table]}
            if table == "grade":
                row["needs_manual_grade"] = 0  # the grading that follows decides this
            _insert(db, table, id=uuid4().hex, notebook_id=own_notebook, cell_id=key, **row)


def _take_from_shelf(db: sqlite3.Connection, submission: str, stem: str, name: str, field: str) -> object:
    """The mark or comment that was kept when this cell was dropped, or None."""
    shelved = f"FROM {SHELF} WHERE (submission, stem, cell, field) = (?, ?, ?, ?)"
    found = db.execute(f"SELECT value {shelved}", [submission, stem, name, field]).fetchone()
    db.execute(f"DELETE {shelved}", [submission, stem, name, field])
    return found[0] if found else None


def _replace_sources(db: sqlite3.Connection, notebooks: Mapping[str, str]) -> None:
    fresh, columns = _notebooks(db, "fresh"), "name, cell_type, locked, source, checksum"
    for stem, key in notebooks.items():
        db.execute("DELETE FROM source_cell WHERE notebook_id = ?", [key])
        if stem in fresh:
            rows = f"SELECT id, {columns}, ? FROM fresh.source_cell WHERE notebook_id = ?"
            db.execute(f"INSERT INTO source_cell (id, {columns}, notebook_id) {rows}", [key, fresh[stem]])
        else:
            db.execute("DELETE FROM submitted_notebook WHERE notebook_id = ?", [key])
            db.execute("DELETE FROM notebook WHERE id = ?", [key])
