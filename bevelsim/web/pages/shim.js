// The Shim page: readings in, advice out, and the trials kept.

import {
  ask, clearErrors, contentOf, element, fill, find, paragraphs, remember, remembered, showError, table, valuesOf,
} from "./common.js";
import { FlankDrawing } from "./flank.js";
import { traceMark } from "./photograph.js";
import { setForm } from "./set_form.js";

const FLANKS = ["gear_convex", "gear_concave"];
const READINGS = [...FLANKS.flatMap((flank) => [`${flank}_x`, `${flank}_y`]), "measured_backlash"];
const form = find("#trial");
const drawings = {};
let gears = null; // the set's fields, and the server's description of it
let earlier = remembered("earlier", []);
let advice = null;
let version = 0;

const request = () => ({ set: gears.fields, trial: { ...valuesOf(form), units: gears.fields.units }, earlier });

function shareIn(name) {
  const text = form.elements[name].value.trim().replace(",", ".");
  return text && Number(text) >= 0 && Number(text) <= 1 ? Number(text) : null;
}

function showTrials() {
  const figure = (value) => (typeof value === "number" ? `${Number(value.toFixed(3))}` : value);
  const mark = (trial, flank) => (trial[flank] ?? trial[`${flank}_edges`])?.map(figure).join(", ") ?? "–";
  const backlash = (trial) =>
    trial.transverse_backlash === undefined ? figure(trial.backlash ?? "–") : `${figure(trial.transverse_backlash)} transverse`;
  const header = ["", "Pinion\nmoved, mm", "Gear\nmoved, mm", "Convex", "Concave", "Backlash\nmm"];
  const rows = earlier.map((trial, index) => [
    index + 1, figure(trial.P), figure(trial.G), ...FLANKS.map((flank) => mark(trial, flank)), backlash(trial),
  ]);
  find("#trial-table").replaceChildren(rows.length ? table({ align: "lrrrrr", header, rows }) : element("p", "None yet."));
  find("#trial-number").textContent = `trial ${earlier.length + 1}`;
  find("#moved").hidden = !earlier.length;
  find("#drop").disabled = !earlier.length;
}

function markStale(isStale) {
  find("#advice").classList.toggle("stale", isStale);
  find("#stale").hidden = !isStale;
  find("#next").disabled = find("#print").disabled = isStale;
}

function changed() {
  version += 1;
  remember("trial", valuesOf(form));
  remember("earlier", earlier);
  markStale(true);
  showTrials();
  if (!gears) return;
  for (const flank of FLANKS) {
    drawings[flank].showMark(gears.wanted[flank], shareIn(`${flank}_x`), shareIn(`${flank}_y`));
  }
}

function placeMark(flank, [x, y]) {
  fill(form, { [`${flank}_x`]: x.toFixed(2), [`${flank}_y`]: y.toFixed(2) });
  changed();
}

function showAdvice() {
  find("#advice-title").textContent = gears.title;
  find("#sheet-line").textContent = `${gears.summary}. ${new Date().toLocaleDateString()}`;
  find("#moves").replaceChildren(...paragraphs(advice.moves));
  find("#notes").replaceChildren(...paragraphs(advice.notes), ...paragraphs(advice.warnings, "warning"));
  find("#backlash-after").textContent = advice.backlash;
  find("#assumed").replaceChildren(
    ...(advice.assumed.length ? [element("h3", "What was assumed"), ...paragraphs(advice.assumed, "hint")] : []),
  );
  find("#figures").replaceChildren(...advice.tables.map(table));
  for (const flank of FLANKS) new FlankDrawing(find(`#after-${flank}`), gears.outline).showPattern(advice.after[flank]);
  markStale(false);
  find("#advice").hidden = false;
  find("#advice").scrollIntoView();
}

for (const flank of FLANKS) {
  const panel = find(`[data-flank=${flank}]`);
  const svg = panel.querySelector("svg");
  svg.onpointerdown = (event) => {
    svg.setPointerCapture(event.pointerId);
    placeMark(flank, drawings[flank].place(event));
  };
  svg.onpointermove = (event) => {
    if (svg.hasPointerCapture(event.pointerId)) placeMark(flank, drawings[flank].place(event));
  };
  panel.querySelector("[type=file]").onchange = async ({ target }) => {
    const [file] = target.files;
    const side = flank.replace("gear_", "");
    const locate = (corners, mark) => ask("photograph", { set: gears.fields, flank: side, corners, mark });
    target.value = "";
    if (!file) return;
    clearErrors(form);
    try {
      const centre = await traceMark(file, `gear's ${side} flank`, locate);
      if (centre) placeMark(flank, [centre.x, centre.y]);
    } catch {
      showError(form, { field: flank, cause: "this browser cannot show that picture; use a JPEG or a PNG" });
    }
  };
}

form.addEventListener("input", changed);
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const asked = version;
  const answer = await ask("advice", request());
  if (asked !== version) return;
  if (answer.error) return showError(form, answer);
  clearErrors(form);
  advice = answer;
  showAdvice();
});

find("#next").onclick = () => {
  if (advice.trial) earlier.push(advice.trial);
  fill(form, { ...Object.fromEntries(READINGS.map((name) => [name, ""])), ...advice.next });
  find("#advice").hidden = true;
  changed();
  form.scrollIntoView();
};

find("#print").onclick = () => window.print();

find("#drop").onclick = () => {
  if (!confirm(`Drop trial ${earlier.length}?`)) return;
  earlier.pop();
  if (!earlier.length) fill(form, { P: "", G: "" });
  changed();
};

find("#save").onclick = async () => {
  const answer = await ask("save_trials", request());
  if (answer.error) return showError(find("#trials"), answer);
  clearErrors(find("#trials"));
  const href = URL.createObjectURL(new Blob([answer.text]));
  Object.assign(element("a"), { href, download: "trials.toml" }).click();
};

find("#open").onchange = async ({ target }) => {
  const [file] = target.files;
  target.value = "";
  if (!file || (earlier.length && !confirm("Replace the trials on this page with those of the file?"))) return;
  const answer = await ask("open_trials", { ...(await contentOf(file)), units: gears.fields.units });
  if (answer.error) return showError(find("#trials"), answer);
  clearErrors(find("#trials"));
  earlier = answer.trials;
  fill(form, answer.next);
  changed();
};

fill(form, remembered("trial", {}));
await setForm((fields, description) => {
  gears = fields && { fields, ...description };
  form.hidden = find("#trials").hidden = !gears;
  find("#advice").hidden = true;
  for (const flank of gears ? FLANKS : []) {
    drawings[flank] = new FlankDrawing(find(`[data-flank=${flank}] svg`), gears.outline);
  }
  changed();
});
