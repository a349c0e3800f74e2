/** The page's controls, each tied to a task. */
import { messageOf } from "../../core/errors.js";
import { encodeGrid } from "../../io/encode.js";
import { Actions } from "./actions.js";
import { byId, element } from "./dom.js";
import { type Given as Dropped, greyIn, type Item, onDrop, parted } from "./dropped.js";
import { type Example, examples } from "./examples.js";
import { fields, revealReadingIn } from "./fields.js";
import { Grey, type Picture, readPicture } from "./grey.js";
import { Input } from "./input.js";
import { showGrey } from "./slices.js";
import { Task } from "./tasks.js";

/** The slider, in multiples of the usual radius. */
const SLIDER = { most: 5, step: 1 / 8 };

const [radius, slider, time, keepsVolume] = ["radius", "radius-slider", "time", "keep-volume"].map((id) => byId(id));

type Given = Dropped & { example?: Example };

/** What the fields of reading concern: the open file, or one that waits for an option. */
let given: Given | undefined;
let opened: { given: Given; actions: Actions } | undefined;
/** The task that reads a file, until it has read it. */
let opening: Task | undefined;

function smooth(actions: Actions, task: Task): Promise<string> {
  task.takeOver();
  return actions.smooth(task, radius.valueAsNumber);
}

function play(actions: Actions, task: Task): Promise<string> {
  task.takeOver();
  return actions.play(task, time.valueAsNumber, keepsVolume.checked);
}

/** Options belong to their input. */
function offerSettings({ usualRadius, usualTime, unit, isFlat }: Input, example?: Example): void {
  const value = String(usualRadius);
  Object.assign(slider, {
    step: Number((SLIDER.step * usualRadius).toPrecision(2)),
    max: SLIDER.most * usualRadius,
    value,
  });
  [radius.value, time.valueAsNumber, keepsVolume.checked] = [value, usualTime, false];
  byId("radius-unit").textContent = unit;
  byId("time-unit").textContent = unit && `${unit}²`;
  const formats = isFlat ? [".svg", ".geojson"] : [".stl", ".ply", ".obj", ".glb", ".3mf", ".vtp", ".msh"];
  byId("mesh-format").replaceChildren(...formats.map((ending) => element("option", {}, ending)));
  for (const own of [fields.smooth, fields.mesh]) own.set();
  fields.run.set(example?.options);
}

/** Reads a file, shows it, and starts on it. Until it has been read, the open file and its result stay. */
async function open(task: Task, next: Given): Promise<string> {
  task.say("Reading…");
  const { files, picture, example } = next;
  const reading = next === given ? fields.reading.get() : (next.reading ?? {});
  let [input, grey]: [Input?, Grey?] = [];
  try {
    input = await Input.read(files, reading, task);
    grey = picture && new Grey(picture, input.box);
    task.signal.throwIfAborted();
  } catch (error) {
    if (next !== given && !task.signal.aborted && revealReadingIn(messageOf(error))) {
      given = next;
      fields.reading.set(reading);
    }
    revealReadingIn(messageOf(error));
    throw error;
  }
  opening = undefined;
  fields.reading.set(reading);
  if (next !== opened?.given || String(input.box.spacing) !== String(opened.actions.input.box.spacing))
    offerSettings(input, example);
  given = next;
  showGrey(undefined);
  opened = { given, actions: new Actions(input) };
  showGrey(grey);
  return (example?.shows === "flow" ? play : smooth)(opened.actions, task);
}

function underlay(picture: Picture, { given, actions }: NonNullable<typeof opened>): string {
  showGrey(new Grey(picture, actions.input.box));
  given.picture = picture;
  return `${picture.name} is shown under the labels.`;
}

/** The last file that is given is the one that opens. */
function openBy(work: (task: Task) => Promise<string>): void {
  opening?.abort();
  opening = new Task(work);
}

function openItems(coming: Item[] | Promise<Item[]>, mayUnderlay: boolean): void {
  openBy(async (task) => {
    task.say("Reading…");
    const items = await coming;
    const isPlaced = mayUnderlay && items.length === 1 && opened?.actions.input.box.orientation;
    const picture = isPlaced ? await greyIn(items[0]) : undefined;
    return picture?.grid.orientation && opened ? underlay(picture, opened) : open(task, await parted(items));
  });
}

async function exampleOf(example: Example): Promise<Given> {
  const { file: name, make, image } = example;
  const bytes = await encodeGrid(make(), name.slice(name.indexOf(".") + 1));
  const picture = image && { name: "the scan", grid: image() as Picture["grid"] };
  return { files: [new File([bytes as BlobPart], name)], reading: { as: example.as }, picture, example };
}

/** A file that `mcflow view` was given. */
async function served(address: string): Promise<File[]> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(await response.text());
  const name = decodeURIComponent(response.headers.get("Content-Disposition")?.split("''")[1] ?? address);
  return [new File([await response.blob()], name)];
}

function onChoice(id: string, take: (files: File[]) => void): void {
  const picker = byId(id);
  picker.onchange = () => {
    const chosen = [...(picker.files ?? [])];
    if (chosen.length > 0) take(chosen);
    // Otherwise the same file could not be chosen again.
    picker.value = "";
  };
}

function act(work: (actions: Actions, task: Task) => Promise<string>): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    const actions = opened?.actions;
    if (actions) new Task((task) => work(actions, task));
  };
}

for (const [title, example] of Object.entries(examples)) {
  const onclick = (): void => openBy(async (task) => open(task, await exampleOf(example)));
  byId("examples").append(element("button", { type: "button", onclick }, title));
}
onDrop((items) => openItems(items, true));
onChoice("file", (files) =>
  openItems(
    files.map((file) => [file]),
    false,
  ),
);
onChoice("folder", (files) => openItems([files], false));
onChoice("image", (files) => {
  const current = opened;
  if (current) new Task(async () => underlay(await readPicture(files), current));
});
byId("hide-image").onclick = () => {
  showGrey(undefined);
  if (opened) opened.given.picture = undefined;
  byId("image").focus();
};
fields.reading.set();
byId("reading").onchange = () => {
  const again = given;
  if (again) openBy((task) => open(task, again));
};

slider.oninput = () => (radius.value = slider.value);
radius.oninput = () => (slider.value = radius.value);
slider.onchange = byId("smoothing").onsubmit = act(smooth);
byId("flow").onsubmit = act(play);
byId("show-all").onclick = () => {
  opened?.actions.views.choose();
  byId("mark").focus();
};
byId("download-result").onclick = act((actions, task) => actions.saveResult(task));
byId("download-mesh").onclick = act((actions, task) => actions.saveMesh(task, byId("mesh-format").value));

const { dataset } = document.body;
if ("input" in dataset) {
  openBy(async (task) => {
    const picture = "image" in dataset ? await readPicture(await served("image")) : undefined;
    return open(task, { files: await served("input"), picture });
  });
}
