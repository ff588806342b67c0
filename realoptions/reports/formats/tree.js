// Folding, moving and zooming the tree. The page holds every figure already; this only shows and hides.
"use strict";

// The app draws the tree again for each new result. It shows the chosen card itself, in `onChoose`, and passes
// in as `kept` the view of the last tree, which it gets by calling what this returns.
function mountTree(onChoose, kept) {
  const byId = (id) => document.getElementById(id);
  const viewport = byId("viewport");
  const canvas = byId("canvas");
  const cards = [...canvas.querySelectorAll(".card")];
  const PRINT_WIDTH = 680; // pixels between the margins of A4 or Letter
  let chosen = cards[0];
  let zoom = 1;
  const folds = new Map(kept?.folds); // those that the reader chose, by route

  const isOpen = (card) => card.getAttribute("aria-expanded") === "true";
  const parentOf = (card) => card.closest("[role=group]")?.previousElementSibling;
  const childrenOf = (card) => [...(card.nextElementSibling?.children ?? [])].map((item) => item.firstElementChild);
  const naturalSize = () => {
    const { width, height } = canvas.getBoundingClientRect();
    return { width: width / zoom, height: height / zoom };
  };

  function choose(card) {
    for (const [each, selected] of [[chosen, false], [card, true]]) {
      each.setAttribute("aria-selected", selected);
      each.tabIndex = selected ? 0 : -1;
    }
    chosen = card;
    (onChoose ?? showDetail)(card);
  }

  function showDetail(card) {
    byId("facts").replaceChildren(card.querySelector("template").content.cloneNode(true));
    byId("flows").replaceChildren(byId(`table-${card.dataset.table}`).content.cloneNode(true));
  }

  function fold(some, opens) {
    for (const card of some.filter((each) => each.hasAttribute("aria-expanded"))) {
      card.setAttribute("aria-expanded", opens(card));
      folds.set(card.dataset.route, isOpen(card));
    }
    while (!chosen.offsetParent) choose(parentOf(chosen));
    canvas.style.setProperty("--print-zoom", Math.min(0.9, PRINT_WIDTH / naturalSize().width));
  }

  // The point (x, y) of the viewport stays where it is.
  function zoomTo(wanted, x = 0, y = 0) {
    const next = Math.min(2, Math.max(0.2, wanted));
    const left = ((viewport.scrollLeft + x) * next) / zoom - x;
    const top = ((viewport.scrollTop + y) * next) / zoom - y;
    zoom = next;
    canvas.style.setProperty("--zoom", zoom);
    viewport.scrollTo(left, top);
  }

  function fit(smallest) {
    zoomTo(Math.max(smallest, Math.min(1, (viewport.clientWidth - 4) / naturalSize().width)));
    viewport.scrollTo(0, 0);
  }

  // Up and down keep to one column where they can, as the eye does.
  function neighbour(card, step) {
    const shown = cards.filter((each) => each.offsetParent);
    const ahead = step > 0 ? shown.slice(shown.indexOf(card) + 1) : shown.slice(0, shown.indexOf(card)).reverse();
    const level = card.getAttribute("aria-level");
    return ahead.find((each) => each.getAttribute("aria-level") === level) ?? ahead[0];
  }

  const toggle = (card) => fold([card], () => !isOpen(card));
  const KEYS = {
    ArrowDown: (card) => neighbour(card, 1),
    ArrowUp: (card) => neighbour(card, -1),
    ArrowRight: (card) => (isOpen(card) ? childrenOf(card)[0] : toggle(card)),
    ArrowLeft: parentOf,
    Home: () => cards[0],
    End: () => cards.findLast((card) => card.offsetParent),
    Enter: toggle,
    " ": toggle,
    "+": () => zoomTo(zoom * 1.25),
    "=": () => zoomTo(zoom * 1.25),
    "-": () => zoomTo(zoom / 1.25),
  };

  canvas.addEventListener("keydown", (event) => {
    if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    choose(KEYS[event.key](chosen) ?? chosen);
    chosen.focus({ preventScroll: true });
    chosen.scrollIntoView({ block: "nearest", inline: "nearest" });
  });

  // A finger scrolls the viewport by itself; a mouse drags it.
  let dragged = 0;
  viewport.addEventListener("pointerdown", () => (dragged = 0));
  viewport.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "mouse" || event.buttons !== 1) return;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    if (dragged > 4) viewport.setPointerCapture(event.pointerId);
    viewport.scrollBy(-event.movementX, -event.movementY);
  });
  viewport.addEventListener("click", (event) => {
    const card = event.target.closest(".card");
    if (!card || dragged > 4) return;
    choose(card);
    if (event.target.matches(".fold")) toggle(card);
  });
  viewport.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { left, top } = viewport.getBoundingClientRect();
    zoomTo(zoom * Math.exp(-event.deltaY / 400), event.clientX - left, event.clientY - top);
  }, { passive: false });

  const onPolicy = (card) => card.parentElement.matches(".on");
  byId("unfold").addEventListener("click", () => fold(cards, () => true));
  byId("policy").addEventListener("click", () => fold(cards, onPolicy));
  byId("zoom-in").addEventListener("click", () => zoomTo(zoom * 1.25));
  byId("zoom-out").addEventListener("click", () => zoomTo(zoom / 1.25));
  byId("fit").addEventListener("click", () => fit(0));

  document.body.classList.add("scripted");
  if (kept) {
    choose(cards.find((card) => card.dataset.route === kept.route) ?? chosen);
    canvas.style.setProperty("--zoom", (zoom = kept.zoom));
    fold(cards.filter((card) => folds.has(card.dataset.route)), (card) => folds.get(card.dataset.route));
    viewport.scrollTo(kept.left, kept.top);
  } else {
    fold([], isOpen);
    fit(0.85);
  }
  return () => ({ route: chosen.dataset.route, folds, zoom, left: viewport.scrollLeft, top: viewport.scrollTop });
}
