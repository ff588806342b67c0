// The first screen: the models in the working folder, and the bundled ones.
import { alertBar } from "./dialog.js";
import { byId, el, pickFile, show } from "./dom.js";
import { ask, causes, upload } from "./server.js";

export const addressOf = ({ file, bundled }) => (file ? `#${bundled ? "example" : "file"}/${encodeURIComponent(file)}` : "#new");

const KINDS = { plan: "Plans: projects built in stages", tree: "Decision trees", lattice: "Lattices: one option on a moving price" };

const card = (model) =>
  el("li", el("a", { href: addressOf(model) }, el("h3", model.title), el("p", model.description.replaceAll("`", "")), el("small", model.file)));

export async function showGallery() {
  const reply = await ask("gallery");
  if (reply.problems) return alertBar(causes(reply));
  const start = el("li.new", el("a", { href: "#new" }, el("h3", "+ New plan"), el("p", "Fill in a form: your site, costs, support and stages.")));
  byId("folder").textContent = `In ${reply.folder}`;
  show(byId("own"), start, reply.models.filter((model) => !model.bundled).map(card));
  const examples = (kind) => reply.models.filter((model) => model.bundled && model.kind === kind).map(card);
  show(byId("examples"), Object.entries(KINDS).map(([kind, title]) => [el("p.kind", title), el("ul.models", examples(kind))]));
}

byId("import").addEventListener("click", async () => {
  const reply = await upload(await pickFile(".yaml,.yml,.json,.graphml"));
  if (reply.problems) alertBar(causes(reply));
  else location.hash = addressOf(reply);
});
