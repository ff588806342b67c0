// Says whether the results in an area are current. Those that are not are dimmed, by the area's `data-state`.
import { el, show } from "./dom.js";

export class Status {
  #bar = el("progress", { "aria-label": "Progress" });

  constructor(area, strip) {
    Object.assign(this, { area, strip });
    strip.classList.add("status");
  }

  #set(name, ...content) {
    this.area.dataset.state = this.strip.dataset.state = name;
    this.area.setAttribute("aria-busy", name === "working");
    show(this.strip, content);
  }

  current() {
    this.#set("current");
  }

  working(cancel) {
    if (this.area.dataset.state === "working") return;
    this.progress(null);
    this.#set("working", el("span", "Working…"), this.#bar, el("button", { onclick: cancel }, "Cancel"));
  }

  progress(share) {
    if (share === null) this.#bar.removeAttribute("value");
    else this.#bar.value = share;
  }

  stale(why, label, action) {
    this.#set("stale", el("span", { role: "status" }, why), label && el("button", { onclick: action }, label));
  }
}
