// What both pages need: questions to the server, messages beside fields, and forms that outlast a reload.

let pending = 0;

export async function ask(question, body, isQuiet = false) {
  pending += 1;
  const timer = setTimeout(() => document.body.classList.add("busy"), isQuiet ? 300 : 0);
  try {
    const response = await fetch(`/api/${question}`, { method: "POST", body: JSON.stringify(body) });
    const isJson = response.headers.get("content-type")?.includes("json");
    return isJson ? await response.json() : { error: await response.text() };
  } catch {
    return { error: "bevelsim does not answer. Start it again; what you typed is kept." };
  } finally {
    clearTimeout(timer);
    pending -= 1;
    if (!pending) document.body.classList.remove("busy");
  }
}

export const find = (selector) => document.querySelector(selector);

export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export function paragraphs(texts, className = "") {
  return texts.map((text) => element("p", text, className));
}

export function table({ title, align, header = [], rows }) {
  const node = element("table");
  if (title) node.append(element("caption", title));
  for (const cells of header.length ? [header, ...rows] : rows) {
    const row = node.insertRow();
    cells.forEach((cell, index) => row.append(element(cells === header ? "th" : "td", cell, align[index])));
  }
  return node;
}

export function clearErrors(form) {
  form.querySelectorAll(".error:not(.general)").forEach((node) => node.remove());
  form.querySelectorAll("[aria-invalid]").forEach((node) => node.removeAttribute("aria-invalid"));
  form.querySelector(".general").textContent = "";
}

const sentence = (text) => text[0].toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");

export function showError(form, answer) {
  clearErrors(form);
  const field = answer.field && form.querySelector(`[name="${answer.field}"], [data-field~="${answer.field}"]`);
  if (!field || field.closest("[hidden]")) {
    form.querySelector(".general").textContent = sentence(answer.error);
    return;
  }
  const message = element("span", sentence(answer.cause), "error");
  message.role = "alert";
  (field.closest("label") ?? field).append(message);
  field.closest("details")?.setAttribute("open", "");
  if (field.name) field.setAttribute("aria-invalid", "true");
  field.focus();
}

export function valuesOf(form) {
  return Object.fromEntries([...new FormData(form)].filter(([, value]) => typeof value === "string"));
}

export function fill(form, values) {
  for (const [name, value] of Object.entries(values)) {
    const field = form.elements[name];
    if (field && field.type !== "file") field.value = value;
  }
}

export function remembered(key, fallback) {
  try {
    return JSON.parse(localStorage.getItem(key)) ?? fallback;
  } catch {
    return fallback;
  }
}

export function remember(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // A private window may refuse. The page works on without it.
  }
}

export function contentOf(file) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve({ file: reader.result?.split("base64,")[1] ?? "", file_name: file.name });
    reader.readAsDataURL(file.slice(0, 1000001)); // one byte over the limit lets the server name it
  });
}
