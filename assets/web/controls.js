// Keys, buttons and the pointer, and the start of the page.

const NEEDS_PROGRAM = "Here only the sliders move. The rest needs the program, densedisks.";
const KEYS = {
  ArrowRight: event => (event.shiftKey ? leap(1) : forward()),
  ArrowLeft: event => (event.shiftKey ? leap(-1) : back()),
  PageDown: event => (awaitsAnswer() && !event.repeat ? reveal() : forward()), // for a speaker's clicker
  PageUp: back,
  Home: () => openPage(0),
  End: () => openPage(data.pages.length - 1, { steps: Infinity }),
};

// Up and down always move between choices. Left and right do so only until one is picked.
function moveBetweenChoices({ key, target, shiftKey }) {
  const choices = [...document.querySelectorAll("[data-choice]")], at = choices.indexOf(target);
  const isChoosing = !shiftKey && !done.reply && (at >= 0 || (target === part("task") && key === "ArrowRight"));
  const by = { ArrowDown: 1, ArrowUp: -1, ...(isChoosing && { ArrowRight: 1, ArrowLeft: -1 }) }[key];
  if (!by || !choices.length) return false;
  choices.at((Math.max(at, Math.min(-by, 0)) + by) % choices.length).focus();
  return true;
}

function pressKey(event) {
  const { key, target } = event, inField = target.matches?.("input");
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (/^[a-z]$/i.test(key) && !target.matches?.("form input")) {
    const button = document.querySelector(`[data-key="${key.toLowerCase()}"]`);
    return button ? button.click() : tip(NEEDS_PROGRAM);
  }
  if (target.dataset?.disk && (key === " " || key === "Enter")) toggle(+target.dataset.disk);
  else if (key === " " && !target.matches?.("button, summary, form input")) play();
  else if (inField || !moveBetweenChoices(event)) {
    if (!KEYS[key] || (inField && !key.startsWith("Page"))) return;
    pause();
    KEYS[key](event);
  }
  event.preventDefault();
}

function clickPicture(event) {
  const disk = diskAt(event);
  if (!page.neighbours) tip(NEEDS_PROGRAM);
  else if (!page.key) pointAt(disk, page.neighbours);
  else if (disk) toggle(+disk.dataset.disk);
}

function clickTask({ target, detail }) {
  const choice = target.closest("[data-choice]");
  if (choice) answer(choice.dataset.choice);
  else if (target.id === "reveal" && detail < 2) reveal();
}

function check(event) {
  event.preventDefault();
  const { least, most } = event.target.dataset, field = event.target.querySelector("input");
  answer(field ? markNumber(field.value, +least, +most) : markDisks(new Set(done.selected), page.key, page.neighbours));
}

// On a phone the step's sentence goes with the controls, which are always in view.
function arrange() {
  part(wide.matches ? "narration" : "footer").prepend(part("now"));
  readTheme();
  motion = null;
  if (page) draw();
}

async function start() {
  const bytes = Uint8Array.from(atob(part("data").textContent), letter => letter.charCodeAt(0));
  data = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
  part("shapes").firstChild.innerHTML = data.shapes;
  if (data.links.index) Object.assign(part("index"), { href: data.links.index, hidden: false });
  work = history.state ?? {};
  arrange();
  openAddress();

  onkeydown = pressKey;
  onpopstate = openAddress;
  wide.onchange = matchMedia("(prefers-color-scheme: dark)").onchange = arrange;
  new ResizeObserver(() => motion && motion.t === motion.goal && paint()).observe(part("marks"));
  // After a drag, the arrow keys turn the page again.
  part("sliders").onpointerup = ({ target }) => target.matches("input") && setTimeout(() => part("main").focus({ preventScroll: true }));
  part("sliders").addEventListener("input", pause, true);
  stepSlider.oninput = () => go(+stepSlider.value);
  part("play").onclick = play;
  part("back").onclick = () => (pause(), back());
  part("next").onclick = () => (pause(), forward());
  part("picture").onclick = clickPicture;
  part("picture").onmousemove = event => page.neighbours && !page.key && pointAt(diskAt(event), page.neighbours);
  Object.assign(part("task"), { onclick: clickTask, onsubmit: check });
  part("task").oninput = ({ target }) => ((done.typed = target.value), remember());
  part("main").removeAttribute("aria-busy");
}

start();
