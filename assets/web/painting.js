// Painting marks on a canvas, as in viewer/render/canvas/painting.py.

const rgba = (colour, opacity) => `rgb(${colour.join(" ")} / ${opacity})`;
const colourOf = row => row.slice(RED, OPACITY);
const inkOn = ([red, green, blue]) => (0.3 * red + 0.59 * green + 0.11 * blue > 130 ? [20, 20, 20] : [255, 255, 255]);

// `theme` has the colour of the `card`, and the `font`.
function paintLayer(pen, { kind, marks, clip: [left, top, right, bottom], transient }, theme) {
  if (transient) return;
  const seen = marks.filter(({ row }) => row[OPACITY] > 0.004 && (kind === KIND.LINE || (row[X] !== row[X2] && row[Y] !== row[Y2])));
  pen.save();
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
  for (const { row } of seen.sort((a, b) => a.row[ROLE] - b.row[ROLE])) (kind === KIND.LINE ? paintLine : paintBox)(pen, row, theme);
  for (const mark of seen) if (mark.text) paintText(pen, mark, kind, theme);
  pen.restore();
}

function paintLine(pen, row) {
  pen.beginPath();
  pen.moveTo(row[X], row[Y]);
  pen.lineTo(row[X2], row[Y2]);
  stroke(pen, row, row[OPACITY]);
}

function paintBox(pen, row, { card }) {
  const width = row[X2] - row[X], height = row[Y2] - row[Y];
  pen.beginPath();
  pen.roundRect(row[X], row[Y], width, height, (row[ROUND] * Math.min(Math.abs(width), Math.abs(height))) / 2);
  if (row[FILL] || row[BACKING]) {
    const colour = colourOf(row).map((own, at) => (row[BACKING] ? between(card[at], own, row[FILL]) : own));
    pen.fillStyle = rgba(colour, Math.max(row[FILL], row[BACKING]) * row[OPACITY]);
    pen.fill();
  }
  if (row[LINE]) stroke(pen, row, row[OPACITY] * row[LINE]);
}

function stroke(pen, row, opacity) {
  pen.strokeStyle = rgba(colourOf(row), opacity);
  pen.lineWidth = row[WIDTH] || 1;
  pen.setLineDash(row[DASH] ? [row[DASH] * row[WIDTH], row[GAP] * row[WIDTH]] : []);
  pen.stroke();
}

function paintText(pen, { row, text, runs }, kind, { card, font }) {
  const own = colourOf(row), size = Math.round(row[FONT]), style = row[STYLE];
  const [left, right] = [row[X], row[X2]].sort((a, b) => a - b);
  pen.fillStyle = rgba(kind === KIND.TEXT ? own : inkOn(row[FILL] * row[OPACITY] > 0.5 ? own : card), row[OPACITY]);
  pen.font = `${style & STYLES.BOLD ? "bold " : ""}${size}px ${font}`;
  const baseline = (row[Y] + row[Y2]) / 2 + BASELINE * size;
  pen.textAlign = runs || style & STYLES.LEFT ? "left" : style & STYLES.RIGHT ? "right" : "center";
  if (runs) runs.forEach(run => paintRun(pen, run, left, baseline));
  else pen.fillText(text, { left, right, center: (left + right) / 2 }[pen.textAlign], baseline);
}

// A part of a label with maths: either text, or the outline of a formula.
function paintRun(pen, { x, text, scale, outline }, left, baseline) {
  if (text) return pen.fillText(text, left + x, baseline);
  const path = new Path2D();
  path.addPath(new Path2D(outline), new DOMMatrix([scale, 0, 0, scale, left + x, baseline]));
  pen.fill(path);
}
