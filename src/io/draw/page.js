"use strict";
const byId = (id) => document.getElementById(id);
const svg = document.querySelector("svg");
const [map, tip, scale] = ["map", "tip", "scale"].map(byId);
const marks = [...map.querySelectorAll(".mark")];
const middle = { x: svg.viewBox.baseVal.width / 2, y: byId("legend").transform.baseVal[0].matrix.f / 2 };
const DEEPEST = 200;
const ZOOM_WHEN_FOUND = 6;
let view = { zoom: 1, x: 0, y: 0 };

function show(next) {
  view = next;
  map.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.zoom})`);
  map.style.setProperty("--shrink", 1 / view.zoom);
  if (scale) scale.textContent = Number((scale.dataset.length / view.zoom).toPrecision(3));
}

function zoomAt(point, factor) {
  const zoom = Math.min(Math.max(view.zoom * factor, 1), DEEPEST);
  const grown = zoom / view.zoom;
  show({ zoom, x: point.x - (point.x - view.x) * grown, y: point.y - (point.y - view.y) * grown });
}

const pointOf = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());

byId("in").onclick = () => zoomAt(middle, 2);
byId("out").onclick = () => zoomAt(middle, 1 / 2);
byId("all").onclick = () => show({ zoom: 1, x: 0, y: 0 });
svg.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoomAt(pointOf(event), event.deltaY < 0 ? 1.25 : 1 / 1.25);
}, { passive: false });

// The browser's own tooltip would come on top of ours.
const hovers = new Map();
for (const mark of marks) {
  const title = mark.querySelector("title");
  hovers.set(mark, title.textContent);
  title.remove();
}

let held = null;
svg.onpointerdown = (event) => { held = pointOf(event); };
window.onpointerup = () => { held = null; };
svg.onpointermove = (event) => {
  const point = pointOf(event);
  if (held) {
    show({ zoom: view.zoom, x: view.x + point.x - held.x, y: view.y + point.y - held.y });
    held = point;
  }
  const mark = event.target.closest(".mark");
  tip.hidden = !mark || held !== null;
  if (mark) {
    tip.textContent = hovers.get(mark);
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth))}px`;
    tip.style.top = `${Math.min(event.clientY + 12, innerHeight - tip.offsetHeight)}px`;
  }
};

byId("search").oninput = (event) => {
  const typed = event.target.value;
  const wanted = typed.trim().toLowerCase();
  const found = wanted ? marks.filter((mark) => mark.dataset.name.toLowerCase().includes(wanted)) : [];
  const best = found.find((mark) => mark.dataset.name === typed)
    ?? found.find((mark) => mark.dataset.name.toLowerCase() === wanted) ?? found[0];
  map.querySelector(".found")?.classList.remove("found");
  byId("found").textContent = wanted ? "No such name" : "";
  if (best) {
    best.classList.add("found");
    byId("found").textContent = best.dataset.name + (found.length > 1 ? ` (of ${found.length})` : "");
    const box = best.getBBox();
    const zoom = Math.max(view.zoom, ZOOM_WHEN_FOUND);
    show({ zoom, x: middle.x - (box.x + box.width / 2) * zoom, y: middle.y - (box.y + box.height / 2) * zoom });
  }
};
