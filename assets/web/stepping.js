// Stepping through the pages. A page has a sequence of states, in which Next goes `from` one `to`
// another. Each position of its settings has a sequence too. A state names pieces by number.

const stepSlider = part("steps").querySelector("input");
let number, page, sequence, step, timer;
// What the reader has done on each page, and on this one: { setting, position, reply, typed, selected }.
let work = {}, done;

const each = (selector, act) => document.querySelectorAll(selector).forEach(act);
const direction = () => (sequence.to < sequence.from ? -1 : 1);
const stepsAhead = () => (sequence.to - step) * direction();
const stepsBehind = () => (step - sequence.from) * direction();
const withinWalk = steps => sequence.from + direction() * Math.min(steps, Math.abs(sequence.to - sequence.from));
const awaitsAnswer = () => page.asks && stepsAhead() <= 0 && (!done.reply || done.reply === "unread");
const canAdvance = () => !awaitsAnswer() && (stepsAhead() > 0 || number < data.pages.length - 1);
const chosenSequence = () => page.settings[done.setting]?.sequences[done.position] ?? page.sequence;
const address = () => `#${number + 1}${step === sequence.from ? "" : `.${step + 1}`}`;

// At so many `steps` into its walk, unless `exactly` at one. The browser's Back undoes a `visit`.
function openPage(wanted, { steps = 0, exactly, visit = true } = {}) {
  if (visit && wanted !== number) remember("pushState");
  page = data.pages[(number = wanted)];
  done = work[number] ??= { selected: [] };
  sequence = chosenSequence();
  step = sequence.states[exactly] ? exactly : withinWalk(steps);
  part("task").shown = motion = null;
  part("sliders").replaceChildren(part("steps"), ...page.settings.map(makeSetting));
  scrollTo(0, 0);
  draw();
}

// The address holds the page and the step, and its entry in the history holds the reader's work.
function remember(how = "replaceState") {
  try {
    history[how](work, "", address());
  } catch {} // Safari refuses more than a few a second.
}

function makeSetting({ name, readings, sequences, key }, at) {
  const isButton = !readings.length, control = document.createElement(isButton ? "button" : "label");
  control.className = "setting";
  if (isButton) {
    Object.assign(control, { textContent: name, title: key.toUpperCase() });
    control.dataset.key = key;
    control.onclick = () => (pause(), set(at, (positionOf(at) + 1) % sequences.length));
    return control;
  }
  control.innerHTML = `<output></output><input type="range" min="0" max="${readings.length - 1}">`;
  control.lastChild.setAttribute("aria-label", name);
  control.oninput = event => set(at, +event.target.value);
  return control;
}

const positionOf = setting => (done.setting === setting ? done.position : page.settings[setting].own);

// Only one setting at a time is away from the page's own.
function set(setting, position) {
  const atEnd = stepsAhead() === 0 && stepsBehind() > 0;
  Object.assign(done, { setting, position });
  sequence = chosenSequence();
  go(atEnd ? sequence.to : step, 0);
}

// Returns the seconds of the motion.
function draw(by = 0) {
  const state = sequence.states[step], { links } = data;
  for (const id of ["heading", "text", "now", "why", "notice", "task", "where"]) fill(part(id), state[id]);
  fill(part("disks"), stageOf(state).disks);
  part("marks").setAttribute("aria-label", data.pieces[state.description]);
  part("place").textContent = page.place.replace(/ · (?=[^·]*$)/, "\n");
  part("play").textContent = timer ? "Pause" : "Play";
  part("next").setAttribute("aria-disabled", !(canAdvance() || awaitsAnswer() || links.next));
  part("back").setAttribute("aria-disabled", !(stepsBehind() > 0 || number || done.reply === "revealed" || links.previous));
  tip("");
  drawSliders(state);
  drawReply();
  keepFocus();
  remember();
  return moveTo(state, by, timer ? state.speedup : 1);
}

function drawSliders({ chapter }) {
  const show = (label, value, reading) => {
    label.querySelector("input").value = value;
    label.querySelector("input").setAttribute("aria-valuetext", (label.querySelector("output").textContent = reading));
  };
  const count = sequence.states.length;
  part("steps").hidden = count === 1;
  stepSlider.max = count - 1;
  stepSlider.setAttribute("aria-label", page.stepName);
  show(part("steps"), step, page.isSlider ? chapter : `step ${step + 1} of ${count}`);
  each(".setting", (control, at) => {
    if (control.matches("label")) show(control, positionOf(at), page.settings[at].readings[positionOf(at)]);
  });
}

function drawReply() {
  const { reply, selected, typed = "" } = done;
  const choice = reply === "revealed" ? part("task").querySelector("[data-right]")?.dataset.choice : reply;
  each("[data-reply]", it => (it.hidden = it.dataset.reply !== reply));
  each("[data-choice]", it => it.setAttribute("aria-pressed", it.dataset.choice === choice));
  each("[role=checkbox]", it => it.setAttribute("aria-checked", selected.includes(+it.dataset.disk)));
  each("#task input", it => (it.value = typed));
  each("#try", it => (it.hidden ||= !awaitsAnswer()));
}

// What had the focus may have gone with its page.
function keepFocus() {
  const focused = document.activeElement;
  if (focused === document.body || focused.closest("[hidden]")) part("main").focus({ preventScroll: true });
}

function go(wanted, by) {
  const from = step;
  step = clamp(wanted, 0, sequence.states.length - 1);
  const seconds = draw(by ?? step - from);
  if (!wide.matches) bringIntoView(part("picture"));
  return seconds;
}

function bringIntoView(element) {
  document.documentElement.style.scrollPaddingBottom = `${wide.matches ? 0 : part("footer").offsetHeight}px`;
  element?.scrollIntoView({ block: "nearest" });
}

function answer(reply, selected = done.selected) {
  Object.assign(done, { reply, selected });
  draw();
  bringIntoView(document.querySelector("[data-reply]:not([hidden])"));
}

const reveal = () => answer("revealed", page.key?.due ?? []);
const toggle = disk => answer(null, done.selected.includes(disk) ? done.selected.filter(it => it !== disk) : [...done.selected, disk]);

// The next step, or else the next page. A question holds the reader until a try.
function forward() {
  if (stepsAhead() > 0) return go(step + direction());
  if (!awaitsAnswer()) return turn(1);
  part("try").hidden = false;
  part("task").focus({ preventScroll: true });
  bringIntoView(part("try"));
}

function back() {
  if (done.reply === "revealed") answer(null, []);
  else if (stepsBehind() > 0) go(step - direction());
  else turn(-1);
}

function turn(by) {
  const { pages, links } = data;
  if (pages[number + by]) openPage(number + by, { steps: by > 0 ? 0 : Infinity });
  else if (by > 0 && links.next) location.href = links.next;
  else if (by < 0 && links.previous) location.href = `${links.previous}#end`;
}

// To the start of the next or the last round of a run. In a lesson, to another page.
function leap(by) {
  if (data.pages.length > 1) return turn(by);
  const { states } = sequence, starts = at => states[at].chapter !== states[at - 1]?.chapter;
  let at = step + by;
  while (states[at] && !starts(at)) at += by;
  go(at);
}

function pause() {
  clearTimeout(timer);
  timer = null;
  part("play").textContent = "Play";
}

// Playing gives time to read after each motion, and stops at a question.
function play() {
  if (timer) return pause();
  if (awaitsAnswer()) return forward();
  const wait = (seconds = 0) => {
    if (canAdvance()) timer = setTimeout(() => wait(forward()), 1000 * (seconds + sequence.states[step].rest));
    else pause();
  };
  timer = true;
  wait(canAdvance() ? forward() : openPage(0));
}

function openAddress() {
  const [wanted, exactly] = location.hash.slice(1).split(".").map(text => text - 1);
  pause();
  if (location.hash === "#end") openPage(data.pages.length - 1, { steps: Infinity, visit: false });
  else if (data.pages[wanted]) openPage(wanted, { exactly, visit: false });
  else openPage(data.start[0], { steps: data.start[1], visit: false });
}
