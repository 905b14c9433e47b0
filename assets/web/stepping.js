// Walking through the pages. A page has a "telling": its states, which Next walks from one to
// another. Each position of its other sliders has a telling too. A state names pieces by number.

const part = id => document.getElementById(id);
const { pages, links, start } = JSON.parse(part("data").textContent);
const pieces = document.querySelectorAll("template");
const wide = matchMedia("(min-width: 760px) and (min-height: 480px)");
const stepSlider = part("steps").querySelector("input");
let number, page, telling, step, reply, selected, timer;

const direction = () => (telling.to < telling.from ? -1 : 1);
const stepsAhead = () => (telling.to - step) * direction();
const stepsBehind = () => (step - telling.from) * direction();
const withinWalk = steps => telling.from + direction() * Math.min(steps, Math.abs(telling.to - telling.from));
const awaitsAnswer = () => page.asks && reply === null;
const canAdvance = () => stepsAhead() > 0 || awaitsAnswer() || number < pages.length - 1;

function openPage(wanted, steps = 0) {
  number = wanted;
  page = pages[number];
  telling = page.telling;
  step = withinWalk(steps);
  reply = null;
  selected = new Set();
  part("task").shown = null;
  part("sliders").replaceChildren(part("steps"), ...page.sliders.map(makeSlider));
  if (pages.length > 1) history.replaceState(null, "", `#${number + 1}`);
  scrollTo(0, 0);
  draw();
}

function makeSlider({ name, own, readings, tellings }) {
  const label = document.createElement("label");
  label.className = "setting";
  label.innerHTML = `<output></output><input type="range" min="0" max="${readings.length - 1}">`;
  const [output, input] = label.children;
  input.setAttribute("aria-label", name);
  label.moveTo = (position = own) => {
    input.value = position;
    input.setAttribute("aria-valuetext", (output.textContent = readings[position]));
  };
  input.oninput = () => {
    const position = +input.value, fromEnd = stepsAhead() === 0 && stepsBehind() > 0;
    // Only one slider at a time is away from the page's own setting.
    for (const slider of document.querySelectorAll(".setting")) slider.moveTo();
    label.moveTo(position);
    telling = tellings[position] ?? page.telling;
    go(fromEnd ? telling.to : step);
  };
  label.moveTo();
  return label;
}

function fill(id, numbers) {
  const element = part(id), shown = String(numbers);
  if (element.shown === shown) return;
  element.shown = shown;
  element.replaceChildren(...numbers.map(at => pieces[at ?? 0].content.cloneNode(true)));
}

function draw() {
  const state = telling.states[step], count = telling.states.length;
  for (const id of ["heading", "text", "now", "why", "notice", "task"]) fill(id, [state[id]]);
  fill("picture", [wide.matches ? state.wide : state.narrow]);
  fill("cards", state.cards);
  const reading = page.is_slider ? state.chapter : `step ${step + 1} of ${count}`;
  part("steps").hidden = count === 1;
  part("steps").querySelector("output").textContent = reading;
  Object.assign(stepSlider, { max: count - 1, value: step, ariaValueText: reading });
  part("place").textContent = page.place.replace(/ · (?=[^·]*$)/, "\n");
  tip("");
  part("play").textContent = timer ? "Pause" : "Play";
  part("next").textContent = stepsAhead() <= 0 && awaitsAnswer() ? "Answer" : "Next";
  part("next").disabled = !(canAdvance() || links.next);
  part("back").disabled = !(stepsBehind() > 0 || number || reply === "revealed" || links.previous);
  drawReply();
}

function drawReply() {
  const each = (selector, act) => document.querySelectorAll(selector).forEach(act);
  const choice = reply === "revealed" ? part("task").querySelector("[data-right]")?.dataset.choice : reply;
  each("[data-reply]", it => (it.hidden = it.dataset.reply !== reply));
  each("[data-choice]", it => it.setAttribute("aria-pressed", it.dataset.choice === choice));
  each("[role=checkbox]", it => it.setAttribute("aria-checked", selected.has(+it.dataset.disk)));
}

function go(wanted) {
  step = Math.max(0, Math.min(wanted, telling.states.length - 1));
  draw();
}

function answer(name) {
  reply = name;
  draw();
  const shown = document.querySelector("[data-reply]:not([hidden])");
  shown?.scrollIntoView({ block: wide.matches ? "nearest" : "center" });
}

// The next step of the page, then the answer to its question, then the next page.
function forward() {
  if (stepsAhead() > 0) return go(step + direction());
  if (!awaitsAnswer()) return turn(1);
  selected = new Set(page.key?.due);
  answer("revealed");
}

function back() {
  if (reply !== "revealed") return stepsBehind() > 0 ? go(step - direction()) : turn(-1);
  selected = new Set();
  answer(null);
}

function turn(by) {
  if (pages[number + by]) openPage(number + by, by > 0 ? 0 : Infinity);
  else if (by > 0 && links.next) location.href = links.next;
  else if (by < 0 && links.previous) location.href = `${links.previous}#end`;
}

// To the start of the next or the last round of a run. In a lesson, to another page.
function leap(by) {
  if (pages.length > 1) return turn(by);
  const { states } = telling, starts = at => states[at].chapter !== states[at - 1]?.chapter;
  let at = step + by;
  while (states[at] && !starts(at)) at += by;
  go(at);
}

function pause() {
  clearTimeout(timer);
  timer = null;
  part("play").textContent = "Play";
}

// Playing gives time to read, and stops at a question.
function play() {
  if (timer) return pause();
  const tick = () => {
    pause();
    forward();
    wait();
  };
  const wait = () => {
    if (!canAdvance() || (stepsAhead() <= 0 && awaitsAnswer())) return;
    timer = setTimeout(tick, 1000 * telling.states[step].seconds);
    draw();
  };
  if (canAdvance()) return tick();
  openPage(0);
  wait();
}

function toggle(disk) {
  selected.delete(disk) || selected.add(disk);
  answer(null);
}

function openAddress() {
  const wanted = +location.hash.slice(1) - 1;
  if (location.hash === "#end") openPage(pages.length - 1, Infinity);
  else if (pages[wanted]) openPage(wanted);
  else openPage(...start);
}

const NEEDS_PROGRAM = "Here only the sliders move. The rest needs the program, densedisks.";
const KEYS = {
  ArrowRight: event => (event.shiftKey ? leap(1) : forward()),
  ArrowLeft: event => (event.shiftKey ? leap(-1) : back()),
  PageDown: forward,
  PageUp: back,
  Home: () => openPage(0),
  End: () => openPage(pages.length - 1, Infinity),
};

addEventListener("keydown", event => {
  const { key, target } = event, inField = target.matches?.("input");
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (/^[a-z]$/i.test(key) && !inField) return tip(NEEDS_PROGRAM);
  if (target.dataset?.disk && (key === " " || key === "Enter")) toggle(+target.dataset.disk);
  else if (key === " " && !target.matches?.("button, summary, form input")) play();
  else if (KEYS[key] && (!inField || key.startsWith("Page"))) {
    pause();
    KEYS[key](event);
  } else return;
  event.preventDefault();
});
// After a drag, the arrow keys turn the page again.
part("sliders").onpointerup = () => setTimeout(() => document.activeElement.blur());
part("sliders").addEventListener("input", pause, true);
stepSlider.oninput = () => go(+stepSlider.value);
part("play").onclick = play;
part("back").onclick = () => (pause(), back());
part("next").onclick = () => (pause(), forward());
part("picture").onclick = event => {
  const disk = diskAt(event);
  if (!page.neighbours) tip(NEEDS_PROGRAM);
  else if (!page.key) pointAt(disk, page.neighbours);
  else if (disk) toggle(+disk.dataset.disk);
};
part("picture").onmousemove = event => page.neighbours && !page.key && pointAt(diskAt(event), page.neighbours);
part("task").onclick = event => {
  const choice = event.target.closest("[data-choice]");
  if (choice) answer(choice.dataset.choice);
};
part("task").onsubmit = event => {
  event.preventDefault();
  const { least, most } = event.target.dataset, field = event.target.querySelector("input");
  answer(field ? markNumber(field.value, +least, +most) : markDisks(selected, page.key, page.neighbours));
};
if (links.index) Object.assign(part("index"), { href: links.index, hidden: false });
wide.onchange = draw;
onhashchange = openAddress;
openAddress();
