"use strict";

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Frames were drawn for one slider at a time, so moving one returns the others to their start.
function addSliders(figure) {
  const image = figure.querySelector("img");
  const panel = add(figure, "div", { className: "sliders" });
  figure.prepend(panel);
  const resets = [];
  let playing = null;
  const stop = () => { clearInterval(playing); playing = null; };
  for (const slider of JSON.parse(figure.dataset.sliders)) {
    const row = add(panel, "label");
    add(row, "span", { textContent: slider.label });
    const input = add(row, "input", { type: "range", min: 0, max: slider.files.length - 1 });
    const readout = add(row, "output");
    const set = (place) => { input.value = place; readout.value = input.ariaValueText = slider.names[place]; };
    const show = (place) => {
      resets.forEach((reset) => reset());
      set(place);
      image.src = image.parentElement.href = figure.dataset.folder + slider.files[place];
    };
    let loaded = null;
    const preload = () => {
      loaded ??= slider.files.map((file) => Object.assign(new Image(), { src: figure.dataset.folder + file }));
    };
    resets.push(() => set(slider.start));
    set(slider.start);
    input.addEventListener("input", () => { preload(); stop(); show(Number(input.value)); });
    if (!slider.play) continue;
    add(row, "button", { type: "button", textContent: "Play/stop" }).addEventListener("click", () => {
      preload();
      if (playing) stop();
      else playing = setInterval(() => show((Number(input.value) + 1) % slider.files.length), 160);
    });
  }
  if (resets.length > 1) add(panel, "small", { textContent: "One slider at a time here; the notebook combines them." });
}

function addFilter(form) {
  const apply = () => {
    const { subject, verdict } = form.elements;
    let shown = 0;
    for (const article of document.querySelectorAll("#ledger tbody")) {
      const before = shown;
      for (const row of article.querySelectorAll("[data-verdict]")) {
        row.hidden = !["", article.dataset.subject].includes(subject.value)
          || !["", row.dataset.verdict].includes(verdict.value);
        shown += !row.hidden;
      }
      article.hidden = shown === before;
    }
    form.querySelector("output").value = `${shown} shown`;
  };
  form.addEventListener("input", apply);
  window.addEventListener("pageshow", apply);
}

document.querySelectorAll("figure[data-sliders]").forEach(addSliders);
document.querySelectorAll("#filter").forEach(addFilter);
document.querySelector("#unfold")?.addEventListener("click", ({ target }) => {
  const open = target.textContent.startsWith("Show");
  document.querySelectorAll(".tag_hide-input details.hide").forEach((fold) => { fold.open = open; });
  target.textContent = open ? "Hide all code" : "Show all code";
});
