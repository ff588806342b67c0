// Moves the sliders to the values in a spreadsheet, such as a downloaded workbook that has been edited.
import { alertBar } from "./dialog.js";
import { byId, pickFile } from "./dom.js";
import { Lane, causes, upload } from "./server.js";
import { change, inputs, state } from "./state.js";

const lane = new Lane("download");

async function takeValues() {
  const sent = await upload(await pickFile(".csv,.tsv,.txt,.xlsx"));
  const asked = inputs();
  const reply = sent.problems ? sent : await lane.run({ job: "sheet", ...asked, sheet: sent.file });
  if (!reply || asked.text !== state.text) return;
  if (reply.problems) return alertBar(`No value was taken. ${causes(reply)}`);
  change({ values: reply.values });
  alertBar(reply.remarks.join(" "));
}

byId("from-sheet").addEventListener("click", takeValues);
