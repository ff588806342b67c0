// Says whether the results in an area are current. Those that are not are dimmed.
import { el, show } from "./dom.js";

// A quick answer should cause no flicker. Timers do the waiting, since a delayed CSS transition repaints meanwhile.
const FADE_MS = 150;
const BAR_MS = 400;

export class Status {
  #bar = el("progress", { "aria-label": "Progress" });
  #timers = [];

  constructor(area, strip) {
    Object.assign(this, { area, strip });
    strip.classList.add("status");
  }

  #set(name, ...content) {
    this.area.dataset.state = this.strip.dataset.state = name;
    this.area.setAttribute("aria-busy", name === "working");
    this.#timers.forEach(clearTimeout);
    if (name !== "working") this.area.classList.toggle("faded", name === "stale");
    show(this.strip, content);
  }

  current() {
    this.#set("current");
  }

  working(cancel) {
    if (this.area.dataset.state === "working") return;
    this.progress(null);
    this.#set("working");
    const showBar = () => show(this.strip, el("span", "Working…"), this.#bar, el("button", { onclick: cancel }, "Cancel"));
    this.#timers = [setTimeout(() => this.area.classList.add("faded"), FADE_MS), setTimeout(showBar, BAR_MS)];
  }

  progress(share) {
    if (share === null) this.#bar.removeAttribute("value");
    else this.#bar.value = share;
  }

  stale(why, label, action) {
    this.#set("stale", el("span", { role: "status" }, why), label && el("button", { onclick: action }, label));
  }
}
