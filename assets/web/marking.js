// Marking answers, by the rules of viewer/views/quiz.py.

// The number in text such as "1,720", "2,5", "8/3" or "68.4%", or else NaN.
function numberIn(typed) {
  let text = typed.replace(/\s/g, "").replaceAll("−", "-");
  if (!/^[-+]?0,/.test(text)) text = text.replace(/(\d),(?=\d{3}(?!\d))/g, "$1");
  const decimal = String.raw`(?:\d+\.?\d*|\.\d+)`;
  const pattern = new RegExp(`^[≈≤≥]?([-+]?${decimal})(?:/(${decimal}))?[%×]?$`);
  const match = pattern.exec(text.replaceAll(",", "."));
  return match ? match[1] / (match[2] ?? 1) : NaN;
}

// Each returns the name of the reply to show.
function markNumber(typed, least, most) {
  const given = numberIn(typed);
  if (!Number.isFinite(given)) return "unread";
  return least <= given && given <= most ? "right" : "wrong";
}

// Several sets may share the greatest density, so the optimum is judged by density.
function markDisks(selected, { due, edges }, neighbours) {
  let right = selected.size === due.length && due.every(disk => selected.has(disk));
  if (edges !== null && selected.size) {
    const ends = [...selected].flatMap(disk => neighbours[disk]).filter(v => selected.has(v));
    right = (ends.length / 2) * due.length >= edges * selected.size;
  }
  return right ? "right" : "wrong";
}
