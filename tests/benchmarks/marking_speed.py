"""From the key press to the next answer on the screen: `tftkit mark` against Formgrader's next student."""

import tempfile
import time
from pathlib import Path
from statistics import median

from tests.browser import opened_by
from tests.tftkit.grading.large_class import graded_class
from tests.tftkit.grading.submissions import STEM

STUDENTS, ROUNDS = 60, 9
READING_SECONDS = 1.5  # on each answer, before it is left

# Timed in the page, up to the frame after the one that has the next answer and its figures.
NEXT_ANSWER = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const answer = document.getElementById("answer"), before = answer.textContent, start = performance.now();
  document.body.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", bubbles: true}));
  do await frame(); while (answer.textContent === before || !document.querySelector("#figures img")?.complete);
  await new Promise(resolve => setTimeout(resolve));
  return (performance.now() - start) / 1000;
}"""


def in_mark(page):
    page.locator("#figures img").first.wait_for()
    for _ in range(ROUNDS):
        time.sleep(READING_SECONDS)
        page.keyboard.press("a")
        yield page.evaluate(NEXT_ANSWER)


def in_formgrader(page):
    """By its link, since its key fails offline. The browser's own clock runs from the click to the parsed page."""
    page.get_by_role("link", name=STEM).click()
    page.get_by_role("link", name="Submission #1", exact=True).click()
    for _ in range(ROUNDS):
        page.wait_for_load_state("networkidle")
        time.sleep(READING_SECONDS)
        with page.expect_navigation():
            page.locator("li.next a").first.click()
        yield page.evaluate("performance.getEntriesByType('navigation')[0].domContentLoadedEventEnd / 1000")


def main():
    seconds = {}
    with tempfile.TemporaryDirectory() as scratch:
        course = graded_class(Path(scratch), STUDENTS)
        for command, rounds in (("mark", in_mark), ("formgrader", in_formgrader)):
            with opened_by(["-m", "tftkit", command, course.root], Path(scratch, command)) as page:
                seconds[command] = median(rounds(page))
            print(f"{command}: {1000 * seconds[command]:.0f} ms to the next answer (median of {ROUNDS})")
    print(f"mark is {seconds['formgrader'] / seconds['mark']:.0f} times as fast (target: 10)")


if __name__ == "__main__":
    main()
