// Making elements. Strings always become text, so no name in a model can become markup.

export const byId = (id) => document.getElementById(id);

// Such as el("button.primary", { onclick: save }, "Save"). Children that are false or null are left out.
export function el(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  return fill(node, rest);
}

export const svg = (tag, ...rest) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), rest);

function fill(node, parts) {
  for (const part of parts.flat(Infinity).filter(Boolean)) {
    if (typeof part === "string" || part instanceof Node) node.append(part);
    else for (const [name, value] of Object.entries(part)) setProperty(node, name, value);
  }
  return node;
}

function setProperty(node, name, value) {
  if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
  else if (value === true) node.setAttribute(name, "");
  else if (value !== false && value != null) node.setAttribute(name, value);
}

export const show = (node, ...children) => node.replaceChildren(...children.flat(Infinity).filter(Boolean));

// Makes a row of tabs work by mouse and arrow keys. Returns a function that selects one by name.
export function tabList(list, onSelect) {
  const tabs = [...list.querySelectorAll("[role=tab]")];
  function select(name) {
    const chosen = tabs.find((tab) => tab.dataset.name === name);
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      const panel = tab.getAttribute("aria-controls");
      byId(panel).hidden = panel !== chosen.getAttribute("aria-controls");
    }
    onSelect(name);
  }
  tabs.forEach((tab) => {
    tab.addEventListener("click", () => select(tab.dataset.name));
    tab.addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!step) return;
      const shown = tabs.filter((each) => !each.hidden);
      const next = shown.at((shown.indexOf(tab) + step) % shown.length);
      next.focus();
      next.click();
    });
  });
  return select;
}

// Resolves with the file that the user picks.
export function pickFile(accept) {
  return new Promise((resolve) => {
    const input = el("input", { type: "file", accept, onchange: () => resolve(input.files[0]) });
    input.click();
  });
}
