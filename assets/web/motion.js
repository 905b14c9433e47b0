// The picture and the cards on their way from one state to another, as in viewer/marks/transition.py.

const part = id => document.getElementById(id);
const wide = matchMedia("(min-width: 760px) and (min-height: 480px)");
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
const BACKWARDS_SPEED = 1.6;
let data, theme;
// `t` runs from 0 at the state `before` to 1 at `after`, or back, until it reaches its `goal`.
let motion;

const stageOf = state => (wide.matches ? state.wide : state.narrow);

function readTheme() {
  const style = getComputedStyle(part("picture"));
  const colour = name => style.getPropertyValue(`--${name}`).match(/\w\w/g).map(hex => parseInt(hex, 16));
  theme = { card: colour("card"), roles: [...Array(ROLE_COUNT).keys()].map(role => colour(`role${role}`)), font: style.fontFamily };
}

// Between neighbouring steps the motion is `staged`: it passes through the later one's pictures.
function makeMotion(before, after, staged, t, goal = t) {
  const ahead = stageOf(after).pictures;
  const pictures = [stageOf(before).pictures.at(-1), ...ahead.slice(staged ? 0 : -1)].map(at => data.pieces[at]);
  const seconds = pictures.slice(1).map(picture => (staged ? picture.seconds : JUMP_SECONDS));
  const total = seconds.reduce((sum, each) => sum + each);
  return { before, after, staged, t, goal, pictures, seconds, total, layers: [], tweens: [] };
}

// The two pictures that t lies between, the share of the way, and the marks there.
function midMotion({ pictures, seconds, total, staged, t, layers, tweens }) {
  const layersOf = at => (layers[at] ??= pictures[at].layers.map(layer => readLayer(data.pieces[layer], data, theme.roles)));
  let left = t * total, at = 0;
  while (at < seconds.length - 1 && (left > seconds[at] || t === 1)) left -= seconds[at++];
  const [first, last] = pictures.slice(at), share = t === 0 || t === 1 ? t : clamp(left / seconds[at]);
  if (share === 0 || share === 1) return { first, last, share, layers: layersOf(at + share) };
  tweens[at] ??= tween(layersOf(at), layersOf(at + 1), first.view !== last.view ? TIMING.IN_TURN : staged ? null : TIMING.TOGETHER);
  return { first, last, share, layers: tweens[at](share) };
}

// If the state is one step on, or `by` −1 one back, the motion is that step's own. Returns its seconds.
function moveTo(state, by, speedup = 1) {
  const from = motion && (motion.goal ? motion.after : motion.before);
  if (from === state) return 0;
  if (!from || reducedMotion.matches) return cutTo(state);
  const [before, after] = by < 0 ? [state, from] : [from, state];
  const t = motion.before === before && motion.after === after ? motion.t : +(by < 0);
  const own = (motion = makeMotion(before, after, Math.abs(by) === 1, t, +(by >= 0)));
  const seconds = (own.total * Math.abs(own.goal - t)) / speedup / (by < 0 ? BACKWARDS_SPEED : 1);
  const began = performance.now();
  const tick = () => {
    if (motion !== own) return;
    const done = (performance.now() - began) / 1000 / seconds;
    own.t = done < 1 ? between(t, own.goal, done) : own.goal;
    paint();
    if (done < 1) requestAnimationFrame(tick);
  };
  tick();
  return seconds;
}

function cutTo(state) {
  motion = makeMotion(state, state, false, 1);
  paint();
  return 0;
}

function paint() {
  const { first, last, share, layers } = midMotion(motion), canvas = part("marks");
  const [width, height] = first.size.map((length, at) => between(length, last.size[at], eased(share)));
  part("picture").style.setProperty("--shape", width / height);
  for (const id of ["background", "captions"]) crossfade(part(id), first[id], last[id], eased(share));
  const scale = devicePixelRatio * Math.min(canvas.clientWidth / width, canvas.clientHeight / height);
  const pen = Object.assign(canvas, { width: Math.round(width * scale), height: Math.round(height * scale) }).getContext("2d");
  pen.scale(scale, scale);
  for (const layer of layers) paintLayer(pen, layer, theme);
  moveCards(motion);
}

// Show those pieces in an element, unless they are there already.
function fill(element, ...numbers) {
  if (element.shown === String(numbers)) return;
  element.shown = String(numbers);
  element.innerHTML = numbers.map(at => data.pieces[at ?? 0]).join("");
}

function crossfade(element, first, last, share) {
  const both = first !== last && 0 < share && share < 1;
  fill(element, ...(both ? [first, last] : [share ? last : first]));
  if (both) [1 - share, share].forEach((opacity, at) => (element.children[at].style.opacity = opacity));
}

// The line of code moves first, as the cause, and the bars last.
function moveCards({ before, after, t }) {
  const shares = after.cards.map(card => eased(clamp(card.isCode ? 4 * t : 3 * t - 2)));
  fill(part("cards"), ...shares.map((share, at) => (share < 0.5 ? before : after).cards[at].svg));
  shares.forEach((share, at) => {
    const [first, last] = [before, after].map(({ cards }) => [...data.pieces[cards[at].svg].matchAll(/ y="(\S+)" width="(\S+)"/g)]);
    if (first.length !== last.length) return;
    part("cards").children[at].querySelectorAll("rect").forEach((rect, n) => {
      rect.setAttribute("y", between(+first[n][1], +last[n][1], share));
      rect.setAttribute("width", between(+first[n][2], +last[n][2], share));
    });
  });
}
