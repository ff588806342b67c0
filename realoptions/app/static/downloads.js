// The report, the workbook, the inputs, the picture and the model, each for the values on show.
import { alertBar, dialog } from "./dialog.js";
import { byId, el } from "./dom.js";
import { Lane, causes } from "./server.js";
import { inputs, state } from "./state.js";

const lane = new Lane("download");

async function download(kind) {
  byId("downloads").hidePopover();
  if (state.unfinished) return alertBar(state.unfinished);
  const name = state.file.file.split("/").pop() || "plan.yaml";
  const stem = name.replace(/\.(ya?ml|json|graphml)$/i, "");
  const modelName = stem === name ? `${name}.yaml` : name;
  // The text alone needs no server, so work can be rescued even if the app has stopped.
  if (kind === "model" && !Object.keys(state.values).length) return hand(state.text, modelName);

  const bar = el("progress", { "aria-label": "Progress" });
  const waiting = dialog("Preparing your download", bar, []);
  waiting.then(() => lane.cancel());
  const job = kind === "model" ? { job: "rewrite" } : { job: "download", kind };
  const reply = await lane.run({ ...job, ...inputs() }, (share) => share === null || (bar.value = share));
  waiting.close();
  if (!reply) return;
  if (reply.problems) alertBar(`Nothing was downloaded. ${causes(reply)}`);
  else if (kind === "model") hand(reply.text, modelName);
  else hand(Uint8Array.from(atob(reply.base64), (letter) => letter.charCodeAt(0)), `${stem}${kind.includes(".") ? "-" : "."}${kind}`);
}

function hand(content, name) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

for (const button of byId("downloads").children) button.addEventListener("click", () => download(button.dataset.kind));
