// The motion of marks, as in viewer/marks/tween.py: join by key once, then interpolate.
// The columns of a row, and other constants in capitals, come from viewer/export/web/document.py.

const NUMBER = new RegExp(NUMBER_PATTERN, "g");
const clamp = (value, least = 0, most = 1) => Math.max(least, Math.min(value, most));
const eased = t => t * t * (3 - 2 * t);
const between = (first, last, t) => first + (last - first) * t;

// A layer as viewer/export/web/pictures.py stores it. `colours` are those of the roles.
function readLayer(stored, { pieces, units }, colours) {
  const columns = table => pieces[stored[table]].map(column => (column.length ? pieces[column[0]] : column));
  const [rows, enter, leave] = ["rows", "enter", "leave"].map(columns);
  const rowOf = (at, changes = []) => {
    const cell = (column = 0) => column[at] ?? column;
    const row = rows.map((column, c) => (cell(column) + cell(changes[c])) * units[c]);
    row[X2] += row[X];
    row[Y2] += row[Y];
    row.splice(RED, 3, ...colours[row[ROLE]]);
    return row;
  };
  const texts = pieces[stored.texts];
  let key = 0;
  const marks = pieces[stored.keys].map((step, at) => ({
    key: (key += step), text: texts[at] ?? "", runs: texts[at]?.includes("$") && stored.maths[texts[at]],
    row: rowOf(at), enter: rowOf(at, enter), leave: rowOf(at, leave),
  }));
  return { ...stored, marks };
}

// Returns the layers as a function of time, from 0 to 1. Without a `timing`, each mark has its own.
function tween(before, after, timing) {
  const byName = layers => new Map(layers.map(layer => [layer.name, layer]));
  const first = byName(before.filter(layer => !layer.transient));
  const last = byName(after.filter(layer => !(timing && layer.transient)));
  const layers = [...new Map([...last, ...first]).values()].sort((a, b) => a.kind - b.kind);
  const joins = layers.map(({ name }) => join(first.get(name), last.get(name), timing));
  return t => joins.map(at => at(t));
}

function join(before, after, timing) {
  const { name, kind } = after ?? before, moves = [];
  const waiting = new Map(before?.marks.map(mark => [mark.key, mark])), stayed = new Set();
  const add = (group, mark, first, last, own, oldText = mark.text) => {
    const [start, stop] = timing?.[group] ?? own.slice(START);
    const leaves = group === 0 || after.transient, enters = group === 2;
    moves.push({ group, mark, first, last, oldText, start, stop, leaves, enters });
  };
  for (const mark of after?.marks ?? []) {
    const old = waiting.get(mark.key);
    waiting.delete(mark.key);
    stayed.add(old);
    if (old) add(1, mark, old.row, mark.row, mark.row, old.text);
    else add(2, mark, mark.enter, mark.row, mark.enter);
  }
  for (const mark of before?.marks ?? []) if (!stayed.has(mark)) add(0, mark, mark.row, mark.leave, mark.leave);
  moves.sort((a, b) => a.group - b.group);
  const reaches = [before, after].filter(Boolean).map(layer => layer.reach);
  const clip = [Math.min, Math.min, Math.max, Math.max].map((most, at) => most(...reaches.map(box => box[at])));
  const isShown = (move, t) => !((move.enters && t < move.start) || (move.leaves && t >= move.stop));
  return t => ({ name, kind, clip, marks: moves.filter(move => isShown(move, t)).map(move => markAt(move, t)) });
}

function markAt({ mark, first, last, oldText, start, stop }, t) {
  const share = eased(clamp((t - start) / Math.max(stop - start, 1e-9))), nearest = share < 0.5 ? first : last;
  const row = first.map((value, column) => (column < DASH ? between(value, last[column], share) : nearest[column]));
  return { ...mark, row, text: oldText === mark.text ? oldText : textBetween(oldText, mark.text, share) };
}

// Texts that differ only in their one number count from one to the other. Others switch.
function textBetween(old, fresh, t) {
  const found = [old, fresh].map(text => [...text.matchAll(NUMBER)]);
  const counts = found.every(numbers => numbers.length === 1) && old.replace(NUMBER, "#") === fresh.replace(NUMBER, "#");
  if (!(counts && 0 < t && t < 1)) return t >= 0.5 ? fresh : old;
  const [start, end] = found.map(([[number]]) => +number.replaceAll(",", ""));
  const digits = found[t >= 0.5 ? 1 : 0][0][1]?.length ?? 0;
  const format = { minimumFractionDigits: digits, maximumFractionDigits: digits, roundingMode: "halfEven" };
  return fresh.replace(NUMBER, between(start, end, t).toLocaleString("en-US", format));
}
