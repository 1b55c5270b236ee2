// The marking page. Only HTML that the server has sanitised goes into innerHTML; all else is set as text.
const $ = (id) => document.getElementById(id);
const COMMENT_KEYS = "qwerty";
const NEEDS_REASON = "Not saved yet. Give a reason, and press Enter.";
const FIGURES_AHEAD = 2;

let questions = [];
let question = null; // the open one: its guide, its answers and their reusable comments
let answer = null; // the one on the screen
let figures = new Map(); // promises of HTML, by answer
let saving = Promise.resolve(); // changes reach the server one at a time, in order
let unsaved = 0;
const failed = new Map(); // the names of answers whose last change was refused
const visited = []; // for going back

async function ask(path, query = {}, change = undefined) {
  const headers = { "X-XSRFToken": document.querySelector("meta[name=xsrf]").content };
  const options = change ? { method: "PUT", body: JSON.stringify(change), headers } : { headers };
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, options).catch(() => {
    throw new Error("the server does not answer; start tftkit mark again");
  });
  const body = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(body.message || response.statusText);
  if ("warning" in body) Object.assign($("warning"), { textContent: body.warning, hidden: !body.warning });
  return body;
}

function fail(message) {
  $("failure").textContent = message;
  $("failure").hidden = false;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const place = (one = answer) => question.answers.indexOf(one);
const nameOf = (one) => ($("hide").checked ? `Answer ${place(one) + 1}` : [one.student, ...one.members].join(", "));
const lines = (text) => text.split("\n").map((line) => line.trim()).filter(Boolean);
const worth = (ticks) => +question.points.reduce((sum, point, i) => sum + point.worth * ticks[i], 0).toFixed(4);

// The change shows at once. If it cannot be saved, the answer goes back to what the gradebook has.
function save(change) {
  const [changed, id, name] = [answer, question.id, nameOf(answer)];
  const effect = { ...change };
  if ("points" in change) Object.assign(effect, { flags: [], waiting: change.points === null && !question.exercise && !!changed.html && question.most > 0 });
  changed.stored ??= { ...changed };
  Object.assign(changed, effect);
  unsaved += 1;
  saving = saving.then(async () => {
    try {
      await ask("answers", { question: id, student: changed.student }, { ...change, seen: changed.seen });
      Object.assign(changed.stored, effect);
      if (failed.delete(`${id}/${changed.student}`) && !failed.size) $("failure").hidden = true;
    } catch (error) {
      Object.assign(changed, changed.stored);
      failed.set(`${id}/${changed.student}`, name);
      fail(`Not saved for ${[...failed.values()].join("; ")}: ${error.message}.`);
      if (answer) drawMarks();
    } finally {
      unsaved -= 1;
      if (question) drawProgress();
    }
  });
  drawMarks();
  drawProgress();
}

// The stored ticks hold only while they add up to the mark, which Formgrader may have changed.
function ticks() {
  if (answer.ticks.length === question.points.length && worth(answer.ticks) === answer.points) return [...answer.ticks];
  return question.points.map(() => +(answer.points === question.most));
}

function tick(index, share) {
  if (!question.points.length) return giveMark(index + 1 - (share < 1 ? 0.5 : 0));
  if (index >= question.points.length) return;
  const now = ticks();
  now[index] = now[index] === share ? 0 : share;
  save({ points: Math.min(worth(now), question.most), ticks: now });
}

function giveMark(points) {
  if (points !== null && !(points >= 0 && points <= question.most)) {
    $("hint").textContent = `A mark is a number from 0 to ${question.most}.`;
    return false;
  }
  if (question.exercise) return overrule(points);
  const allOrNone = points === 0 || points === question.most;
  save({ points, ticks: allOrNone ? question.points.map(() => +(points > 0)) : [] });
  return true;
}

// An overruled score is saved together with its reason, and taken back together with it.
function overrule(points) {
  const comment = points === null ? "" : $("comment").value.trim();
  if (points !== null && !comment) {
    $("mark").value = points;
    $("hint").textContent = NEEDS_REASON;
    $("comment").focus();
    return false;
  }
  if (points !== null || answer.points !== null) save({ points, comment });
  return true;
}

// Save what has been typed into the two fields. False if the mark is not a possible one.
function saveTyped() {
  const [typed, comment] = [$("mark").value.trim().replace(",", "."), $("comment").value.trim()];
  const [newMark, newComment] = [typed !== String(answer.points ?? ""), comment !== answer.comment.trim()];
  if (newComment) question.comments = [...new Set([...question.comments, ...lines(comment)])];
  if (question.exercise && typed !== "") return !(newMark || newComment) || giveMark(Number(typed));
  if (newComment) save({ comment });
  return !newMark || giveMark(typed === "" ? null : Number(typed));
}

function reuse(line) {
  const now = lines(answer.comment);
  if (!line) return;
  $("comment").value = (now.includes(line) ? now.filter((other) => other !== line) : [...now, line]).join("\n");
  saveTyped();
}

function next() {
  if (!saveTyped()) return;
  if (answer.waiting && answer.points === null) {
    $("hint").textContent = "Give a mark first: 0 for none, or → to skip.";
    return;
  }
  if (answer.waiting && !giveMark(answer.points)) return; // a flagged mark is confirmed
  const following = inTurn().find((other) => other.waiting) ?? (question.exercise && question.answers[place() + 1]);
  if (following) return show(following);
  document.activeElement.blur();
  const more = questions.some((other) => other.waiting);
  $("hint").textContent = more ? "This question is done. N opens the next." : "Every answer is marked.";
}

const inTurn = () => [...question.answers.slice(place() + 1), ...question.answers.slice(0, place())];

function back() {
  show(visited.pop() ?? question.answers[place() - 1], false);
}

function figuresOf(one) {
  if (!figures.has(one)) {
    const asked = ask("figures", { question: question.id, student: one.author });
    figures.set(one, asked.then((body) => element("div", { innerHTML: body.html }), (error) => `Not loaded: ${error.message}.`));
  }
  return figures.get(one);
}

function show(one, remember = true) {
  if (!one) return;
  document.activeElement.blur();
  if (remember && answer && answer !== one) visited.push(answer);
  answer = one;
  $("who").textContent = nameOf(one);
  $("answer").innerHTML = one.html;
  $("answer").scrollTop = 0;
  drawMarks();
  drawProgress();
  const scrolled = $("evidence").scrollTop; // the same figure stays in view from one student to the next
  $("figures").replaceChildren();
  figuresOf(one).then((shown) => {
    if (answer !== one) return;
    $("figures").replaceChildren(shown);
    $("evidence").scrollTop = scrolled;
  });
  const ahead = inTurn().filter((other) => other.waiting).slice(0, FIGURES_AHEAD);
  figures = new Map([one, ...ahead, ...inTurn().slice(0, 1)].map((other) => [other, figuresOf(other)]));
}

function drawMarks() {
  const now = ticks();
  $("flags").replaceChildren(...answer.flags.map((flag) => element("span", {}, flag)));
  $("points").replaceChildren(...question.points.map((point, i) => element(
    "button",
    { className: { 1: "on", 0.5: "half" }[now[i]] ?? "", onclick: (event) => tick(i, event.shiftKey ? 0.5 : 1) },
    element("kbd", {}, i + 1),
    element("div", { innerHTML: point.html }),
    element("b", {}, `${point.worth * now[i]} / ${point.worth}`),
  )));
  if (!question.points.length) $("points").textContent = "Press the mark's digit, or M to type it.";
  if (question.exercise) drawVerdict();
  $("undo").hidden = !question.exercise || answer.points === null;
  $("extra").textContent = answer.extra ? `, and ${answer.extra} extra credit` : "";
  $("mark").placeholder = answer.automatic ?? "";
  $("mark").value = answer.points ?? "";
  $("comment").value = answer.comment;
  $("hint").textContent = "";
  $("reusable").replaceChildren(...question.comments.map((line, i) => element(
    "button",
    { className: lines(answer.comment).includes(line) ? "on" : "", onclick: () => reuse(line) },
    element("kbd", {}, COMMENT_KEYS[i]?.toUpperCase() ?? "+"),
    line,
  )));
}

function drawVerdict() {
  const state = answer.points === null ? "To overrule it, press M and give a mark and a reason." : "You have overruled it.";
  $("points").replaceChildren(
    element("p", {}, element("b", {}, `The automatic score is ${answer.automatic} of ${question.most}. `), state),
    element("p", { className: "message" }, answer.message),
  );
}

function stateOf(one) {
  if (one.flags.length) return "flagged";
  if (one.waiting) return "";
  if (one.points !== null) return "done";
  return question.exercise && one.automatic < question.most ? "partial" : "blank";
}

function drawProgress() {
  const waiting = question.answers.filter((one) => one.waiting).length;
  questions.find((one) => one.id === question.id).waiting = waiting;
  questions.forEach((one, i) => {
    const state = one.waiting ? `${one.waiting} to mark` : one.exercise ? "automatic" : "done";
    $("questions").options[i].text = `${one.title} (${state})`;
  });
  const [all, overruled] = [question.answers.length, question.answers.filter((one) => one.points !== null).length];
  $("progress").textContent = question.exercise ? `${overruled} of ${all} overruled` : `${all - waiting} of ${all} marked`;
  $("saved").textContent = unsaved ? "Saving…" : failed.size ? "Not saved" : "All saved";
  question.answers.forEach((one, i) => {
    Object.assign($("strip").children[i], { className: `${stateOf(one)} ${one === answer ? "here" : ""}`, title: nameOf(one) });
  });
}

// With names hidden, the alphabet must not give them away.
function arrange() {
  const key = $("hide").checked ? "shuffled" : "student";
  question.answers.sort((a, b) => a[key].localeCompare(b[key], undefined, { numeric: true }));
  $("strip").replaceChildren(...question.answers.map((one) => element("button", { tabIndex: -1, onclick: () => show(one) })));
}

async function openQuestion(id) {
  if (!id) return;
  document.activeElement.blur();
  answer = null; // keys do nothing until the question is there
  $("questions").value = id;
  await saving;
  const loaded = await ask("answers", { question: id }).catch((error) => fail(`Not loaded: ${error.message}.`));
  if (!loaded || $("questions").value !== id) return;
  question = { ...loaded, id, comments: [...new Set(loaded.answers.flatMap((one) => lines(one.comment)))] };
  history.replaceState(null, "", `${location.pathname}#${encodeURI(id)}`);
  visited.length = 0;
  for (const part of ["text", "model", "guide"]) $(part).innerHTML = question[part];
  for (const part of ["answer", "figures", "flags", "points", "reusable"]) $(part).replaceChildren();
  $("most").textContent = question.most;
  $("guide-title").hidden = !question.guide;
  $("comment").placeholder = `${question.exercise ? "Reason, which the student sees" : "Comment"} (C). Each line can be used again.`;
  $("who").textContent = "Nobody has handed in this notebook.";
  arrange();
  drawProgress();
  show(question.answers.find((one) => one.waiting) ?? question.answers[0]);
}

const stepQuestion = (step) => openQuestion(questions[$("questions").selectedIndex + step]?.id);
function edit(id) {
  $(id).focus();
  if (id === "mark") $(id).select();
}
const ANYTIME = { n: () => stepQuestion(1), p: () => stepQuestion(-1), h: () => $("hide").click() };
const ON_AN_ANSWER = {
  a: () => giveMark(question.most),
  0: () => giveMark(0),
  u: () => giveMark(null),
  m: () => edit("mark"),
  c: () => edit("comment"),
  enter: next,
  backspace: back,
  arrowleft: back,
  arrowright: () => show(question.answers[place() + 1]),
  arrowdown: () => $("evidence").scrollBy(0, 200),
  arrowup: () => $("evidence").scrollBy(0, -200),
  ...Object.fromEntries([...COMMENT_KEYS].map((key, i) => [key, () => reuse(question.comments[i])])),
};

function actionFor(event) {
  const key = event.key.toLowerCase();
  if (event.target.matches("#mark, #comment")) {
    if (key === "escape") return () => event.target.blur();
    return answer && key === "enter" && !event.shiftKey && !event.isComposing && next;
  }
  if (event.repeat && !key.startsWith("arrow")) return null;
  const digit = /^(?:Digit|Numpad)(\d)$/.exec(event.code)?.[1]; // by its place, whatever Shift makes of it
  if (answer && digit > 0) return () => tick(digit - 1, event.shiftKey ? 0.5 : 1);
  return ANYTIME[key] ?? (answer && ON_AN_ANSWER[digit ?? key]);
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || $("zoom").open || event.target.matches("select")) return;
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
// A button must not take the focus: leaving a field redraws the buttons, and the click would be lost.
document.addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
document.addEventListener("click", (event) => event.target.closest("button") && document.activeElement.blur(), true);
document.addEventListener("click", (event) => {
  if ($("zoom").open) return $("zoom").close();
  if (!event.target.matches("img")) return;
  $("zoom").replaceChildren(event.target.cloneNode());
  $("zoom").showModal();
});
addEventListener("beforeunload", (event) => {
  if (answer) saveTyped();
  if (unsaved) event.preventDefault();
});
$("mark").onblur = $("comment").onblur = () => {
  if (!answer) return;
  const typed = $("mark").value.trim();
  // Saving without a reason would pull the focus back, and the field could not be left.
  if (!question.exercise || !typed || $("comment").value.trim()) saveTyped();
  else if (typed !== String(answer.points) || answer.comment) $("hint").textContent = NEEDS_REASON;
};
$("next").onclick = () => answer && next();
$("undo").onclick = () => answer && giveMark(null);
$("back").onclick = () => answer && back();
$("questions").onchange = () => openQuestion($("questions").value);
$("hide").checked = localStorage.getItem("tftkit-hide-names") === "true";
$("hide").onchange = () => {
  localStorage.setItem("tftkit-hide-names", $("hide").checked);
  if (!answer) return;
  arrange();
  show(answer);
};

try {
  ({ questions } = await ask("questions"));
  $("questions").append(...questions.map((one) => new Option(one.title, one.id)));
  const named = questions.find((one) => `#${encodeURI(one.id)}` === location.hash);
  await openQuestion((named ?? questions.find((one) => one.waiting) ?? questions[0]).id);
} catch (error) {
  fail(`Not loaded: ${error.message}.`);
}
