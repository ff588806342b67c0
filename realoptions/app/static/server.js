// Talking to the server. No call throws: a failure comes back as { problems: [{ cause }] }.

const LOST = "The app is not answering. Start it again with “realoptions app”, and open the address that it prints.";
const lost = () => ({ lost: true, problems: [{ cause: LOST }] });

async function post(address, body) {
  try {
    return await (await fetch(address, { method: "POST", body })).json();
  } catch {
    return lost();
  }
}

export const ask = (question, fields = {}) => post(`ask/${question}`, JSON.stringify(fields));
export const upload = (file) => post(`upload?name=${encodeURIComponent(file.name)}`, file);
export const causes = (reply) => reply.problems.map((problem) => problem.cause).join(" ");

// Runs one job at a time in one of the server's workers. Starting another cancels the first.
export class Lane {
  #running = null;

  constructor(name) {
    this.name = name;
  }

  get busy() {
    return this.#running !== null;
  }

  cancel() {
    this.#running?.abort();
    this.#running = null;
  }

  // Resolves with null if the job is cancelled.
  async run(job, onProgress = () => {}) {
    this.cancel();
    const running = (this.#running = new AbortController());
    let result = lost();
    try {
      const options = { method: "POST", body: JSON.stringify(job), signal: running.signal };
      for await (const message of messages(await fetch(`work/${this.name}`, options))) {
        if ("progress" in message) onProgress(message.progress);
        else result = message;
      }
    } catch {
      // Either cancelled or lost, and both are dealt with below.
    }
    if (running.signal.aborted) return null;
    this.#running = null;
    return result;
  }
}

async function* messages(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = part.value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
  if (unfinished) yield JSON.parse(unfinished);
}
