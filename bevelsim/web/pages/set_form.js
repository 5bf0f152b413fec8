// The form for the gear set, which both pages share.

import { ask, clearErrors, contentOf, fill, find, remember, remembered, showError, valuesOf } from "./common.js";

// `onSet` gets the set's fields and the server's description of it, or nothing while the form is being changed.
export async function setForm(onSet) {
  const form = find("#set");
  const [markup, start] = await Promise.all([
    fetch("set_form.html").then((response) => response.text()),
    fetch("/api/start").then((response) => response.json()),
  ]);
  form.innerHTML = markup;
  form.elements.shipped.append(...start.shipped.map((name) => new Option(name)));

  let saved = remembered("set", {});
  if (start.set && remembered("served", null) !== start.set.file) saved = { ...saved, ...start.set, source: "file" };
  remember("served", start.set?.file ?? null);
  let opened = { file: saved.file, file_name: saved.file_name };
  let version = 0;
  fill(form, saved);
  const fields = () => ({ ...valuesOf(form), ...opened });

  function changed() {
    version += 1;
    const { source, units } = valuesOf(form);
    form.querySelectorAll("[data-source]").forEach((part) => (part.hidden = part.dataset.source !== source));
    document.querySelectorAll(".unit").forEach((unit) => (unit.textContent = units === "inch" ? "in" : "mm"));
    find("#file-name").textContent = opened.file_name ? `(now ${opened.file_name})` : "";
    find("#set-summary").textContent = "";
    remember("set", fields());
    onSet();
  }

  async function use() {
    const asked = version;
    const answer = await ask("set", { set: fields() });
    if (asked !== version) return;
    if (answer.error) return showError(form, answer);
    clearErrors(form);
    find("#set-summary").textContent = answer.summary;
    onSet(fields(), answer);
  }

  form.addEventListener("input", changed);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    use();
  });
  form.elements.file.addEventListener("change", async ({ target }) => {
    if (!target.files.length) return;
    opened = await contentOf(target.files[0]);
    target.value = "";
    changed();
    use();
  });
  changed();
  if (saved.source === "calipers" ? saved.pinion_hand : saved.source) await use();
}
