"""Carry the student's functions and Imin over from earlier notebooks, wherever they are right."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from IPython.display import display

import helpers
from helpers import KitError
from tftkit.analysis.curves.selection import Selection, noise_ceiling
from tftkit.course import load_course
from tftkit.views.quiet import quiet
from tftkit.views.tables import Table
from tftkit.work import blanks
from tftkit.work.code import words

from .pieces import HANDED_OVER, STEPS, Cells, Piece, lift, saved_code
from .short_lab import NOT_IN_LAB, left_out
from .step import RETURNS, Step
from .trying import apart, is_right, numbers_by_name

CHOICE = "chosen_i_min"
CARRIED_OVER = {
    "01": ("load_sweep", "plot_transfer", "plot_transfer_log", "plot_output"),
    "02": ("transconductance",),
    "03": ("fit_vt_m", "plot_line_fit", CHOICE),
    "04": ("fit_lambda",),
    "05": ("fit_k",),
    "06": ("fit_alpha",),
    "07": (
        "drain_current",
        "choose_i_min",
        "saturated_points",
        "extract_parameters",
        "residuals",
        "plot_model",
        "plot_residuals",
    ),
    "08": ("current_with_rs", "fit_rs"),
}
NOTEBOOK_OF = {name: number for number, names in CARRIED_OVER.items() for name in names}
FUNCTIONS = tuple(name for name in NOTEBOOK_OF if name != CHOICE)
FURTHEST_VT, FURTHEST_M = 0.5, 0.3  # a chosen Imin may move the fit this far from that of the suggested one
Parameters = dict[str, dict[str, float]]


class EarlierWork:
    """``mine = EarlierWork()``, then ``mine.fit_vt_m(...)`` and so on. It reads the notebooks as last saved."""

    def __init__(self, folder: Path | None = None, unsaved: Mapping[str, Cells] | None = None) -> None:
        self._folder = folder or Path.cwd()
        self._code = {stem[:2]: cells for stem, cells in saved_code(self._folder).items()} | dict(unsaved or {})
        self._data = folder.parent / "data" if folder and (folder.parent / "data").is_dir() else None
        self._left_out: set[str] | None = None
        self._steps: dict[str, Step] = {}
        self._whose_i_min: dict[str, str] = {}

    def piece(self, name: str) -> Piece | None:
        return lift(name, NOTEBOOK_OF[name], self._code.get(NOTEBOOK_OF[name], ()))

    def __getattr__(self, name: str) -> Step:
        if name not in FUNCTIONS:
            raise AttributeError(f"`mine` has no function {name!r}. It has: {', '.join(FUNCTIONS)}")
        if name not in self._steps:
            self._steps[name] = self._choose(name)
        return self._steps[name]

    def _choose(self, name: str) -> Step:
        piece, where = self.piece(name), f"notebook {int(NOTEBOOK_OF[name])}"
        if piece is None and self._was_left_out(NOTEBOOK_OF[name]):
            return Step(name, whose=f"the kit's code, because {where} {NOT_IN_LAB}")
        if piece is None:
            return Step(name, whose=f"the kit's code, because {where} has no saved answer")
        if not apart(partial(is_right, folder=self._data), piece):
            return Step(name, whose=f"the kit's code, because your answer in {where} is not right yet")
        used = words("\n".join(piece.statements))
        given = {step: getattr(self, step) for step in FUNCTIONS if NOTEBOOK_OF[step] < piece.stem and step in used}
        with quiet():
            return Step(name, piece.run({"mine": self, **given}), f"your code, from {where}")

    def _was_left_out(self, number: str) -> bool:
        """Whether the student has a short lab without this notebook."""
        if self._left_out is None:
            is_grading = (self._folder / HANDED_OVER).exists()
            course = self._folder if (self._folder / "data").is_dir() else self._folder.parent
            self._left_out = set() if is_grading else {stem[:2] for stem in left_out(blanks.load(course))}
        return number in self._left_out

    def whose(self, *names: str) -> Table:
        """A table that says whether each of these functions is the student's or the kit's."""
        return Table({name: {"comes from": getattr(self, name).whose} for name in names})

    def devices(self) -> list[Selection]:
        """The course's devices, each with the Imin chosen in notebook 3 if that gives a sound fit."""
        piece = self.piece(CHOICE)
        chosen = apart(numbers_by_name, piece) if piece else {}
        return [self._with_choice(tft, chosen) for tft in load_course()]

    def _with_choice(self, tft: Selection, chosen: Mapping[str, float] | None) -> Selection:
        i_min = chosen.get(tft.name, chosen.get(tft.title)) if chosen else None
        if chosen is None:
            self._whose_i_min[tft.title] = f"the kit's choice, because `{CHOICE}` must hold plain numbers"
        elif i_min is None:
            self._whose_i_min[tft.title] = "the kit's choice"
        elif not _is_sound(tft, i_min):
            self._whose_i_min[tft.title] = f"the kit's choice, because your {i_min:g} A gives a poor fit"
        else:
            self._whose_i_min[tft.title] = "your choice"
            return replace(tft, i_min=i_min)
        return tft

    def values(self, tft: Selection, names: Sequence[str] = RETURNS["extract_parameters"]) -> dict[str, float]:
        """Run the steps that these parameters need on one device, and return all the parameters that they give."""
        transfer, output, p = tft.transfer, tft.output, dict[str, Any]()
        assert output
        if "rs" in names:
            return dict(zip(RETURNS["fit_rs"], self.fit_rs(transfer.vgs, transfer.i_d, tft.i_min), strict=True))
        if {"vt", "m", "k", "alpha"} & set(names):
            p["vt"], p["m"] = self.fit_vt_m(transfer.vgs, transfer.i_d, tft.i_min)
        if {"lam", "k", "alpha"} & set(names):
            p["lam"] = self.fit_lambda(output.vds, output.i_d, tft.vds_min)
        if {"k", "alpha"} & set(names):
            p["k"] = self.fit_k(transfer.vgs, transfer.i_d, transfer.bias, p["vt"], p["m"], p["lam"], tft.i_min)
        if "alpha" in names:
            p["alpha"] = self.fit_alpha(output.vds, output.i_d, output.bias, p["vt"], p["m"], p["k"], p["lam"])
        return p

    def parameters(self, tfts: Sequence[Selection], *names: str) -> Parameters:
        """Return these parameters of each device, by its title. Show them in a table, with the source of each."""
        steps = {name: "fit_rs" if "rs" in names else next(s for s in STEPS if name in RETURNS[s]) for name in names}
        while True:
            try:
                values = {tft.title: self.values(tft, names) for tft in tfts}
                break
            except Exception:  # one that passes its check may still fail with another Imin
                if not (own := [name for name, step in self._steps.items() if step.own and name.startswith("fit_")]):
                    raise
                self._steps[own[-1]] = Step(
                    own[-1], whose="the kit's code, because the fits raised an error with yours"
                )
        found = {title: {name: fitted[name] for name in names} for title, fitted in values.items()}
        rows = {}
        for tft in tfts:
            whose = self._whose_i_min.get(tft.title, "as given")
            rows[tft.title] = {**found[tft.title], "Imin": f"{helpers.engineering(tft.i_min, 'A')} ({whose})"}
        display(Table({**rows, "comes from": {name: getattr(self, step).whose for name, step in steps.items()}}))
        return found


def _is_sound(tft: Selection, i_min: float) -> bool:
    vgs, i_d = tft.transfer.vgs, tft.transfer.i_d
    try:
        helpers.above_i_min(i_d, i_min, at_least=8)
        (vt, m), (usual_vt, usual_m) = (helpers.fit_vt_m(vgs, i_d, cut) for cut in (i_min, tft.i_min))
    except KitError:
        return False
    is_above_noise = i_min > 10 * noise_ceiling(tft.transfer)
    return is_above_noise and abs(vt - usual_vt) < FURTHEST_VT and abs(m - usual_m) < FURTHEST_M
