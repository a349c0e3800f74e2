/** The page's controls, each tied to a task. */
import { encodeGrid } from "../../io/encode.js";
import type { ReadOptions } from "../../io/read-grid.js";
import { byId, element, onDrop, show } from "./dom.js";
import { type Example, examples } from "./examples.js";
import { Input } from "./input.js";
import { Session } from "./session.js";
import { perform, type Task } from "./tasks.js";

const [picker, radius, slider] = ["file", "radius", "radius-slider"].map((id) => byId(id));
const readingFields = ["as", "inside", "level", "layer", "member", "axes"].map((id) => byId(id));

let files: File[] = [];
let session: Session | undefined;

const smooth = (open: Session, task: Task): Promise<string> => open.smooth(task, radius.valueAsNumber);
const play = (open: Session, task: Task): Promise<string> =>
  open.play(task, byId("time").valueAsNumber, byId("keep-volume").checked);

/** After a stop, the last frame of a flow is measured and meshed. */
const settle = (task: Task): Promise<string> | undefined => session?.settle(task);

function readingOptions(): ReadOptions {
  const given = readingFields.filter(({ value }) => value !== "");
  return Object.fromEntries(given.map(({ id, type, value }) => [id, type === "number" ? Number(value) : value]));
}

/** Reads a file, shows it, and starts on it. */
function open(get: () => File[] | Promise<File[]>, first: Example["shows"] = "smoothing"): void {
  const work = async (task: Task): Promise<string> => {
    task.say("Reading…");
    // What is on show always belongs to the last file that was given.
    session = undefined;
    show(".needs-input, #changes", false);
    const next = await get();
    task.controls.signal.throwIfAborted();
    files = next;
    const input = await Input.read(next, readingOptions());
    task.controls.signal.throwIfAborted();
    session = new Session(input);
    return (first === "flow" ? play : smooth)(session, task);
  };
  void perform(work, first === "flow" ? settle : undefined);
}

function openNew(get: () => File[] | Promise<File[]>, example?: Example): void {
  for (const field of readingFields) field.value = "";
  byId("as").value = example?.as ?? "";
  open(get, example?.shows);
}

function act(work: (open: Session, task: Task) => Promise<string>, onStop?: typeof settle): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    const current = session;
    if (current) void perform((task) => work(current, task), onStop);
  };
}

async function exampleFile({ file: name, make }: Example): Promise<File[]> {
  const bytes = await encodeGrid(make(), name.slice(name.indexOf(".") + 1));
  return [new File([bytes as BlobPart], name)];
}

/** The file that `mcflow view` was given. */
async function servedFile(): Promise<File[]> {
  const response = await fetch("input");
  if (!response.ok) throw new Error(await response.text());
  const name = decodeURIComponent(response.headers.get("Content-Disposition")?.split("''")[1] ?? "input");
  return [new File([await response.blob()], name)];
}

for (const [title, example] of Object.entries(examples)) {
  const onclick = (): void => openNew(() => exampleFile(example), example);
  byId("examples").append(element("button", { type: "button", onclick }, title));
}
onDrop((dropped) => openNew(() => dropped));
picker.onchange = () => {
  const chosen = [...(picker.files ?? [])];
  if (chosen.length > 0) openNew(() => chosen);
  // Otherwise the same file could not be chosen again.
  picker.value = "";
};
for (const field of readingFields) field.onchange = () => files.length > 0 && open(() => files);

slider.oninput = () => (radius.value = slider.value);
radius.oninput = () => (slider.value = radius.value);
slider.onchange = byId("smoothing").onsubmit = act(smooth);
byId("flow").onsubmit = act(play, settle);
byId("show-all").onclick = () => {
  session?.choose();
  byId("mark").focus();
};
byId("download-result").onclick = act((current, task) => current.saveResult(task));
byId("download-mesh").onclick = act((current, task) => current.saveMesh(task, byId("mesh-format").value));

if ("input" in document.body.dataset) openNew(servedFile);
