// Conveniences only: every page works without this file.
"use strict";

document.documentElement.classList.add("js");
const addresses = document.body.dataset;
document.querySelector("[data-focus]")?.focus();

// Asks once typing pauses, and drops any answer that a later question has overtaken.
function asker(show) {
  let latest = 0;
  return (address, parameters, ...more) => {
    const number = ++latest;
    setTimeout(async () => {
      if (number !== latest) return;
      const reply = await fetch(`${address}?${new URLSearchParams(parameters)}`).catch(() => null);
      const answer = reply?.ok && !reply.redirected ? await reply.json() : null;
      if (answer !== null && number === latest) show(answer, ...more);
    }, 150);
  };
}

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const described = (record) => (record.dates ? `${record.name} (${record.dates})` : record.name);

// Completion in the search box.
for (const input of document.querySelectorAll("[data-complete]")) {
  const list = make("ul", { id: "completions", role: "listbox", hidden: true, ariaLabel: input.ariaLabel });
  let active = -1;
  const open = (option) => location.assign(addresses.records + option.dataset.id);
  const show = (records) => {
    list.replaceChildren(...records.map((record, index) => {
      const option = make("li", { id: `completion-${index}`, role: "option" }, described(record));
      option.dataset.id = record.id;
      return option;
    }));
    active = -1;
    list.hidden = !records.length;
    input.ariaExpanded = String(!list.hidden);
    input.removeAttribute("aria-activedescendant");
  };
  const ask = asker((records) => document.activeElement === input && show(records));
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
  input.setAttribute("aria-controls", list.id);
  input.after(list);
  input.addEventListener("input", () => ask(addresses.names, { q: input.value }));
  input.addEventListener("blur", () => show([]));
  list.addEventListener("mousedown", (event) => event.target.dataset.id && open(event.target));
  input.addEventListener("keydown", (event) => {
    const options = [...list.children];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!options.length) return;
    if (step) {
      active = (Math.max(active, step < 0 ? 0 : -1) + step + options.length) % options.length;
      options.forEach((option, index) => (option.ariaSelected = String(index === active)));
      input.setAttribute("aria-activedescendant", options[active].id);
    } else if (event.key === "Enter" && active >= 0) open(options[active]);
    else if (event.key === "Escape") show([]);
    else return;
    event.preventDefault();
  });
}

// The picker of a related record.
for (const picker of document.querySelectorAll(".picker")) {
  const input = picker.querySelector("[name=other]");
  const save = picker.form.querySelector("[data-if-own]");
  const offerSave = () => save?.toggleAttribute("hidden", !picker.querySelector("[data-own] :checked"));
  const choice = (record) => {
    const label = make("label", { className: "tick" }, make("input", { type: "radio", name: "chosen", value: record.id }), ` ${described(record)}`);
    label.toggleAttribute("data-own", Boolean(record.own));
    return label;
  };
  const ask = asker((records) => {
    picker.querySelector(".found").replaceChildren(...records.map(choice));
    offerSave();
  });
  picker.addEventListener("change", offerSave);
  const find = () => ask(addresses.names, { q: input.value, kind: picker.dataset.kind });
  input.addEventListener("input", find);
  // Someone may have typed before this script arrived.
  if (input.value !== input.defaultValue) find();
}

// Dates, as they will be understood.
const askDate = asker((text, output) => (output.textContent = text));
document.addEventListener("input", (event) => {
  const holder = event.target.closest("[data-date]");
  if (!holder) return;
  const field = (name) => holder.querySelector(`[name$="-${name}"]`)?.value ?? "";
  const value = holder.querySelector("input, textarea").value;
  askDate(addresses.dates, { value, from: field("from"), to: field("to") }, holder.querySelector("output"));
});

// Repeatable entries.
let nextNumber = 10000;
function blanked(entry) {
  const number = nextNumber++;
  for (const field of entry.querySelectorAll("[name]")) {
    field.name = field.name.replace(/-\d+-/, `-${number}-`);
    field.value = "";
  }
  const summary = entry.querySelector("summary");
  summary.textContent = summary.textContent.split(":")[0];
  entry.querySelector("output")?.replaceChildren();
  return entry;
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-add], [data-remove], [data-raise]");
  if (!button) return;
  event.preventDefault();
  const entry = button.closest(".entry");
  const entries = [...button.closest(".inputs").querySelectorAll(".entry")];
  let focused = entry;
  if ("add" in button.dataset) button.before((focused = blanked(entries.at(-1).cloneNode(true))));
  else if ("raise" in button.dataset) entries[entries.indexOf(entry) - 1]?.before(entry);
  else if (entries.length === 1) blanked(entry);
  else {
    focused = entries[entries.indexOf(entry) - 1] ?? entries[1];
    entry.remove();
  }
  focused.querySelector("input, textarea").focus();
});

// An import that is running.
if (document.querySelector("[data-reload]")) setTimeout(() => location.reload(), 3000);
