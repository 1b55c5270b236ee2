"""`tftkit mark` in a real browser."""

import subprocess
import sys
import time
import urllib.error
import urllib.request

import pytest
from playwright.sync_api import expect

from tests.browser import opened_by
from tests.tftkit.grading.large_class import change_record, picture, rewrite
from tests.tftkit.grading.submissions import STEM, by_student, mark_by_hand

pytestmark = pytest.mark.slow

HOSTILE = """<script>window.ran = 1</script>

<img src="/asked" onerror="window.ran = 1"> ![x](/asked) [link](javascript:window.ran=1) $\\href{/asked}{x}$

![mine](attachment:my%20sketch.png)"""


def marking(course):
    return opened_by(["-m", "tftkit", "mark", course.root], course.root.parent)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def shows(page, **texts):
    for name, text in texts.items():
        expect(page.locator(f"#{name}")).to_contain_text(text, timeout=60_000)


def stored(course, student):
    """The mark as nbgrader itself reads it."""
    with course.gradebook() as gradebook:
        grade, comment = (f("window", STEM, "tft", student) for f in (gradebook.find_grade, gradebook.find_comment))
        return grade.manual_score, grade.needs_manual_grade, comment.manual_comment


def test_sixty_answers_on_one_page_load_with_three_keys_each(course):
    ways = [(["a"], "2"), (["1"], "1"), (["0"], "0"), (["1", "2"], "2"), (["1", "Shift+Digit2"], "1.5")]
    expected = {f"s{number:02}": ways[number % len(ways)] for number in range(60)}
    with marking(course) as page:
        shows(
            page,
            text="Explain what goes wrong at the left end",
            model="knee",
            points="both ends are explained",
            figures="my own number 42",
        )
        assert page.locator("#answer math mfrac").count() == 3
        assert page.locator("#figures img").first.evaluate("image => image.naturalWidth") > 100
        loads = []
        page.on("load", loads.append)
        for student, (keys, _) in expected.items():
            assert f"({student})" in page.inner_text("#answer")
            press(page, *keys, "Enter")
        shows(page, progress="60 of 60", saved="All saved")
        assert not loads
        deadline, marks = time.monotonic() + 60, {student: (mark, "0") for student, (_, mark) in expected.items()}
        while marks != {
            s: (r["manual_points"], r["to_mark"]) for s, r in by_student(course.root / "grades.csv").items()
        }:
            assert time.monotonic() < deadline
            time.sleep(0.2)


def test_an_awkward_session_that_ends_in_a_kill(course):
    mark_by_hand(course.root, "s01", "window", 1)
    mark_by_hand(course.root, "s02", "window", 3)
    with course.gradebook() as gradebook:
        rewrite(course, gradebook, "s00", HOSTILE, ["my sketch.png"])
        rewrite(course, gradebook, "s01", "Second thoughts.")
    change_record(course, "s04", shared_with="s03")
    (course.root / "pictures" / "s00").mkdir(parents=True)
    (course.root / "pictures" / "s00" / "photo.png").write_bytes(picture())
    with marking(course) as page:
        shows(page, answer="<script>window.ran = 1</script>", figures="beside the notebooks: 1", progress="0 of 59")
        assert page.evaluate("window.ran") is None and not page.locator("#answer a, #answer [href]").count()
        assert page.locator("#answer img").evaluate_all("all => all.map(image => image.naturalWidth)") == [120]
        with pytest.raises(urllib.error.HTTPError, match="403"):
            urllib.request.urlopen(page.url.split("#")[0] + "questions")

        press(page, "Enter")
        shows(page, hint="Give a mark first", who="s00")
        press(page, "m", "7", "Enter")
        shows(page, hint="from 0 to 2", who="s00")
        press(page, "Backspace", "Escape", "2", "c", *"Why?", "Enter")
        shows(page, who="s01", flags="changed after it was marked")
        page.locator("#reusable button", has_text="Why?").click()
        press(page, "q", "q", "Enter", "Enter")
        shows(page, who="s02", flags="above the maximum", hint="from 0 to 2")
        press(page, "m", *"1,25", "Enter")
        shows(page, who="s03, s04")
        press(page, "a", "u", "n")
        shows(page, text="change with the channel length")
        press(page, "p")
        shows(page, who="s03", progress="3 of 59")
        press(page, "ArrowLeft", "ArrowLeft", "ArrowLeft")
        assert page.locator("#points .on kbd").all_inner_texts() == ["2"]
        press(page, "h")
        assert "s00" not in page.inner_html("header") + page.inner_html("h1")

        with course.gradebook() as gradebook:
            rewrite(course, gradebook, "s00", "Handed in while the page was open.")
        press(page, "a")
        shows(page, failure="graded again", saved="Not saved")
        assert page.input_value("#mark") == "1"
    assert [stored(course, student) for student in ("s00", "s01", "s02", "s03")] == [
        (1, True, "Why?"),
        (1, False, "Why?\nGood <point>."),
        (1.25, False, "Good <point>."),
        (None, True, None),
    ]


def test_an_automatic_score_is_overruled_with_a_reason_and_taken_back(course):
    change_record(course, "s00", messages={"test_fit_lambda": "The slope is <not> λ."})
    with marking(course) as page:
        shows(page, who="s00")
        page.select_option("#questions", f"{STEM}/test_fit_lambda")
        shows(page, answer="return slope / intercept", points="The slope is <not> λ.", progress="0 of 60 overruled")
        shows(page, points="The automatic score is 10 of 10")
        press(page, "m", *"6,5", "Enter")
        shows(page, hint="Give a reason", who="s00", progress="0 of 60")
        press(page, *"Copied.", "Enter")
        shows(page, who="s01", progress="1 of 60", saved="All saved")
        (course.root / "adjustments.csv").write_text("student,points,reason\ns00,two,Bonus\n")
        press(page, "q", "0")
        shows(page, warning="adjustments.csv, line 2", progress="2 of 60", saved="All saved")
        with course.gradebook() as gradebook:
            assert gradebook.find_grade("test_fit_lambda", STEM, "tft", "s01").score == 0
        (course.root / "adjustments.csv").write_text("student,points,reason\ns00,2,Bonus\n")
        page.click("#undo")
        shows(page, progress="1 of 60", saved="All saved")
        expect(page.locator("#warning")).to_be_hidden()
    with course.gradebook() as gradebook:
        for student, expected in {"s00": (6.5, "Copied."), "s01": (10, None)}.items():
            grade = gradebook.find_grade("test_fit_lambda", STEM, "tft", student)
            assert (grade.score, gradebook.find_comment("fit_lambda", STEM, "tft", student).comment) == expected


def test_it_refuses_to_listen_beyond_loopback(course):
    command = [sys.executable, "-m", "tftkit", "mark", course.root, "--no-browser", "--ip=0.0.0.0"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=100)
    assert done.returncode == 2 and "on this computer only" in done.stderr.splitlines()[-1]
