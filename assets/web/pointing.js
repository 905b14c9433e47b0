// Pointing at the disks of a picture.

function tip(text) {
  document.getElementById("picture").dataset.tip = text;
}

// Of the disks under the pointer, the one whose centre is nearest.
function diskAt(event) {
  const svg = event.target.closest(".disks");
  if (!svg) return undefined;
  const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  const away = ({ lastChild: { cx, cy } }) => Math.hypot(at.x - cx.baseVal.value, at.y - cy.baseVal.value);
  const isUnder = disk => [...disk.children].some(shape => shape.isPointInFill(at));
  return [...svg.children].filter(isUnder).sort((a, b) => away(a) - away(b))[0];
}

function pointAt(disk, neighbours) {
  const near = new Set(disk ? neighbours[disk.dataset.disk] : []);
  for (const each of document.querySelectorAll("[data-disk]")) {
    each.classList.toggle("pointed", each === disk);
    each.classList.toggle("near", near.has(+each.dataset.disk));
  }
  tip(disk ? `${disk.getAttribute("aria-label")}: degree ${near.size}` : "");
}
