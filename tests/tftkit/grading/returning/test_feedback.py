"""The feedback page and the class summary, from records that are built by hand."""

import html
import re
from dataclasses import replace
from types import SimpleNamespace

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tftkit.grading.gradebook.course_folder import Record
from tftkit.grading.gradebook.marks import Mark
from tftkit.grading.gradebook.results import Item, NotebookResult
from tftkit.grading.gradebook.standing import Standing
from tftkit.grading.returning import feedback
from tftkit.grading.returning.asked import asked_in
from tftkit.grading.returning.pages import PAGES
from tftkit.grading.returning.scale import scaled_mark
from tftkit.grading.returning.summary import Summary, Tally
from tftkit.work.running import LACKING_MODULE

STEM = "01_lab"
STUB = "raise NotImplementedError()"
GUIDE = "SECRET model answer. **Marking guide.** 1 point: the knee. 1 point: the noise. 1 point: a range."


def cell(make, source, name, **flags):
    return make(source, metadata={"nbgrader": {"grade_id": name, "points": 3, **flags}})


def notebook(written, hidden):
    return new_notebook(
        cells=[
            new_markdown_cell("## A lesson\n\nLESSON\n\n### Exercise 1.1 · Fit it (3 points)\n\nFit a line."),
            new_markdown_cell("```python\n# not a heading\n```"),
            cell(new_code_cell, STUB, "fit", solution=True),
            cell(new_code_cell, f"check('fit'){hidden}", "test_fit", grade=True),
            new_markdown_cell("### Question 1.A (3 points)\n\nWhy is $m > 2$?"),
            cell(new_markdown_cell, written, "why", solution=True, grade=True),
            new_markdown_cell("LESSON"),
            new_markdown_cell("Square a number."),
            cell(new_code_cell, STUB, "number", solution=True),
            cell(new_code_cell, STUB, "square", solution=True),
            cell(new_code_cell, f"assert square(2) == 4{hidden}", "small", grade=True),
            cell(new_code_cell, f"assert square(9) == 81{hidden}", "large", grade=True),
            new_markdown_cell("Plot it."),
            cell(new_code_cell, STUB, "plot", solution=True, grade=True),
            cell(new_markdown_cell, "Tidy your notebook.", "tidy", task=True),
        ]
    )


def item(name, points, written=False, answer="", message="", **more):
    more |= {"attempted": bool(answer), "cell": "test_fit" if name == "fit" else name}
    return Item(name, "", written, 3, Mark(points, False), answer, message, "", **more)


def standing(earned=12, late="", late_penalty=0, adjustments=(), total=12):
    fields = {"earned": earned, "late": late, "late_penalty": late_penalty, "total": total, "most": 18}
    return Standing(**fields, adjustments=list(adjustments))


FIT = item("fit", 3, answer="def fit(x):\n    return x <b and 2*x*x", message="It works.")
WHY = item("why", 1.5, written=True, answer="Because of **traps**.", ticks=(1, 0.5, 0))
PLOT = item("plot", 3, written=True, answer="# my plot\nplot(x**2, y**2)")
SMALL = item("small", 3, answer="def square(x): return x + x")
ITEMS = [FIT, WHY, SMALL, item("large", 0, answer=SMALL.answer), PLOT, item("tidy", 1.5, written=True)]


@pytest.fixture
def page(monkeypatch):
    course = SimpleNamespace(
        releases={STEM: notebook("YOUR ANSWER HERE", "")},
        sources={STEM: notebook(GUIDE, "\nassert SECRET")},
        graded_stems=[STEM],
        record=lambda student, stem: Record(texts={"number": "x = 2", "square": SMALL.answer}),
        upload_notes=lambda student: [],
    )

    def render(items=ITEMS, stands=None, **scale):
        monkeypatch.setattr(feedback, "standing_of", lambda *arguments: stands or standing())
        return feedback.feedback_page(course, "ana", [NotebookResult(STEM, items, [])], **scale)

    return render


def words(page):
    return " ".join(html.unescape(re.sub(r"<style>.*</style>|<[^>]*>", " ", page, flags=re.DOTALL)).split())


def test_each_kind_of_cell_has_its_own_question():
    asked = asked_in(notebook("YOUR ANSWER HERE", ""))
    assert {name: (its.heading, its.text, bool(its.answer_cells), its.is_code) for name, its in asked.items()} == {
        "test_fit": ("Exercise 1.1 · Fit it", "Fit a line.\n\n```python\n# not a heading\n```", True, True),
        "why": ("Question 1.A", "Why is $m > 2$?", True, False),
        "small": ("", "Square a number.", True, True),
        "large": ("", "", True, True),
        "plot": ("", "Plot it.", True, True),
        "tidy": ("", "Tidy your notebook.", False, False),
    }


def test_the_page_shows_questions_and_answers_but_nothing_hidden(page):
    shown = page()
    assert "<pre>def fit(x):\n    return x &lt;b and 2*x*x</pre>" in shown
    assert "<pre># my plot\nplot(x**2, y**2)</pre>" in shown
    assert "<strong>traps</strong>" in shown
    assert "Square a number. Your code x = 2 def square(x): return x + x 0 / 3 large This is a further" in words(shown)
    assert "Your answer I did." in words(page([item("tidy", 3, written=True, answer="I did.")]))
    assert "Tidy your notebook." in shown
    for absent in ("SECRET", "LESSON", "Not attempted", "Your mark"):
        assert absent not in shown


def test_the_rubric_is_shown_as_it_was_ticked(page):
    assert "✓ Met the knee 1 / 1 ◐ Half met the noise 0.5 / 1 ✗ Missed a range 0 / 1" in words(page())


@pytest.mark.parametrize("change", [{"ticks": None}, {"ticks": (1, 0.5)}, {"mark": Mark(1.5, waiting=True)}])
def test_no_rubric_is_shown_without_ticks_that_hold(page, change):
    assert "the knee" not in page([replace(WHY, **change)])


def test_an_overruled_score_has_its_reason(page):
    shown = page([replace(FIT, automatic=0, reason="Only a <typo>.")])
    assert "The automatic score was 0. Your instructor gave you 3. The reason is: Only a &lt;typo&gt;." in shown


def test_the_total_adds_up_and_is_scaled(page):
    stands = standing(12, "It was 2 days late.", 3.6, [(2, "Found an <error>"), (-0.5, "No name")], 9.9)
    shown = words(page(stands=stands, out_of=100))
    assert "Your mark is 55 out of 100. It was 2 days late. 01_lab (of 18) 12 Penalty for late work −3.6" in shown
    assert "Found an <error> +2 Adjustment by your instructor: No name −0.5 Total (of 18) 9.9" in shown
    assert "9.9 × 100 / 18 55" in shown


def test_a_total_that_is_raised_to_zero_or_cut_says_so(page):
    assert "−20 A total cannot be below 0 +8 Total" in words(page(stands=standing(adjustments=[(-20, "x")], total=0)))
    bonus = standing(adjustments=[(9, "x")], total=21)
    assert "Your mark is 11.67 out of 10." in page(stands=bonus, out_of=10)
    cut = words(page(stands=bonus, out_of=10, capped=True))
    assert "Your mark is 10 out of 10." in cut and "11.67 The highest mark that can be given 10" in cut
    assert (scaled_mark(21, 18, 10), scaled_mark(21, 18, 10, capped=True), scaled_mark(21, 18, None)) == (11.67, 10, 21)


def test_one_slip_is_counted_once_however_its_message_ends():
    tally = Tally("fit", "", False, False, 3)
    slope = "That is the slope. Divide it by 2.5."
    for message in (f"{slope} 1 of 9 are right.", "Your Vt is too low.", f"{slope} Right: 2 of 9.", slope):
        tally.add(item("fit", 0, answer="x", message=message))
    tally.add(item("fit", 1, answer="x", message="It works.", automatic=3))
    assert tally.slips == {slope: 3, "Your Vt is too low.": 1}


def test_the_summary_lists_what_the_instructor_must_know():
    summary, missing = Summary(), LACKING_MODULE.format("pandas")
    for student, lead in (("ana", ""), ("ben", ""), ("cy", "ben")):
        result = NotebookResult(STEM, [item("fit", 0), item("small", 0)], [], shared_with=lead)
        summary.add(student, [result], standing())
        summary.add_disagreements(student, result, {"test_fit": missing, "small": missing})
    result = NotebookResult(STEM, [replace(FIT, automatic=0, reason="A slow <machine>.")], [])
    summary.add("di", [result], standing(3, "It was 1 day late.", 1.8, [(1, "Helped")], 2.2))
    summary.add_disagreements("di", result, {"test_fit": "It ran out of time."})
    shown = words(PAGES.get_template("summary.html").render(rows=[], summary=summary))
    assert shown.count("The work of 2 students imports pandas") == 1 and "--regrade" in shown
    assert "di 01_lab fit 3 / 3 (overruled) It ran out of time." in shown
    assert "di −1.8 It was 1 day late." in shown
    assert "di 01_lab fit 0 3 / 3 A slow <machine>." in shown
    assert "di +1 Helped" in shown
    assert "from 2.2 to 12" in shown
