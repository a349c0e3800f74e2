/** An open file, its latest result, and what can be done with them. */
import { spacingOf } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { compare } from "../../index.js";
import { unitOf } from "../../io/geometry.js";
import { usualRadius } from "../../io/interpret/segmentation.js";
import type { Body } from "../../render/bodies.js";
import { surfaceFiles } from "../../render/surface-files.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { hideChanges, markChosen, showChanges } from "./changes.js";
import { byId, download, element, figure, show, withOptionsQuoted } from "./dom.js";
import type { Input, Stage } from "./input.js";
import { showSlices, showSlicesAfter, showSlicesOf } from "./slices.js";
import { clearSurfaces, showSurfacesAfter, showSurfacesBefore, showSurfacesOf } from "./surfaces.js";
import type { Task } from "./tasks.js";
import { flowOf, lastOf, shapesOf, smoothed, usualTime } from "./work.js";

/** A flow that is computed faster than this could not be watched. */
const FRAME_MS = 40;

/** The slider, in multiples of the command line's usual radius. */
const SLIDER = { most: 5, step: 1 / 8 };

interface Result {
  stage: Stage;
  /** What the names of downloads end in. */
  suffix: string;
  words: string;
  /** Does the same to another layer of the file. */
  repeat(layer: Input, task: Task): Promise<Stage>;
}

export class Session {
  private readonly unit: string;
  private result?: Result;
  /** The label that is shown by itself. */
  private chosen?: Label;
  /** The surfaces that are wanted, and not yet drawn. */
  private missing: { before: boolean; after: boolean };
  private readonly hasSurfaces: boolean;

  constructor(private readonly input: Input) {
    const { cells } = input.start;
    this.unit = unitOf(cells) ?? "";
    show(".needs-input", true);
    show(".needs-volume", !input.isFlat);
    show("#welcome, #show-all", false);
    document.body.classList.toggle("flat", input.isFlat);
    this.describe();
    this.offerSettings();
    hideChanges();
    showSlices(cells, input.colourOf);
    this.hasSurfaces = !input.isFlat && clearSurfaces();
    this.missing = { before: this.hasSurfaces, after: false };
  }

  async smooth(task: Task, radius: number): Promise<string> {
    task.say("Smoothing…");
    const repeat: Result["repeat"] = (layer, { controls }) => smoothed(layer, radius, controls);
    const words = `radius ${figure(radius)} ${this.unit}`.trim();
    this.setResult({ stage: await repeat(this.input, task), suffix: "smooth", words, repeat });
    await this.complete(task);
    return `Smoothed with ${this.result?.words}.`;
  }

  async play(task: Task, time: number, keepsVolume: boolean): Promise<string> {
    task.say("Flowing…");
    const { signal } = task.controls;
    let drawing: Promise<void> | undefined;
    for await (const stage of flowOf(this.input, time, keepsVolume, task.controls)) {
      // Where this layer's boundary has vanished, the others' go on to the end.
      const reached = stage.isLast ? time : stage.time;
      const repeat: Result["repeat"] = (layer, { controls }) => lastOf(flowOf(layer, reached, keepsVolume, controls));
      this.setResult({ stage, suffix: "flow", words: `time ${figure(stage.time, 3)}`, repeat });
      // Surfaces may take longer than a frame, and then skip some. What goes wrong with one does so again at the end.
      drawing ??= this.drawSurfaces({ signal })
        .catch(() => {})
        .finally(() => (drawing = undefined));
      await new Promise((resolve) => setTimeout(resolve, FRAME_MS));
    }
    await drawing;
    await this.complete(task);
    return `Flowed to ${this.result?.words}.`;
  }

  /** After a stop, the last frame is the result. */
  async settle(task: Task): Promise<string> {
    await this.complete(task);
    return this.result ? `Stopped at ${this.result.words}.` : "Stopped.";
  }

  async saveResult(task: Task): Promise<string> {
    const [stem, ending] = this.input.nameParts;
    const { input, result } = this;
    const stages = [result?.stage ?? input.start];
    for (const layer of input.others) {
      task.say(`Working on layer ${stages.length + 1} of ${input.others.length + 1}…`);
      stages.push((await result?.repeat(layer, task)) ?? layer.start);
    }
    task.say("Writing the result…");
    return this.save(task, await input.encode(stages, `${stem}-${result?.suffix ?? "input"}${ending}`));
  }

  /** Shows one label by itself, or all if it is none or the one that is shown. */
  choose(label?: Label): void {
    this.chosen = label === this.chosen ? undefined : label;
    show("#show-all", this.chosen !== undefined);
    markChosen(this.chosen);
    showSlicesOf(this.chosen);
    showSurfacesOf(this.chosen);
    byId("views").scrollIntoView({ block: "nearest" });
  }

  async saveMesh(task: Task, ending: string): Promise<string> {
    task.say("Writing the mesh…");
    const { stage = this.input.start, suffix = "input" } = this.result ?? {};
    const bodies = await shapesOf(this.input, stage, task.controls);
    return this.save(task, await surfaceFiles(`${this.input.nameParts[0]}-${suffix}${ending}`, bodies, stage.cells));
  }

  private async save(
    task: Task,
    files: ReadonlyMap<string, Uint8Array | string | readonly Uint8Array[]>,
  ): Promise<string> {
    for (const [name, content] of files) download(name, [content].flat());
    // The download may have cut a task short.
    await this.complete(task);
    return `Saved ${[...files.keys()].join(" and ")}.`;
  }

  private setResult(result: Result): void {
    const { stage, words } = result;
    this.result = result;
    this.missing.after = this.hasSurfaces;
    byId("after-title").textContent = `After, ${words}`;
    hideChanges();
    showSlicesAfter(stage.cells);
  }

  /** Brings the table and the surfaces up to the slices. */
  private async complete(task: Task): Promise<void> {
    const { input, result } = this;
    if (result && byId("changes").hidden) {
      task.say("Comparing…");
      const changes = await compare(input.start.cells, result.stage.cells, task.controls);
      showChanges(input.bodiesOf(changes), result.stage.cells.shape.length, this.unit, (label) => this.choose(label));
      markChosen(this.chosen);
    }
    task.say("Making the surfaces…");
    await this.drawSurfaces(task.controls);
  }

  private async drawSurfaces(controls: Partial<Task["controls"]>): Promise<void> {
    const { input, result, missing } = this;
    const meshesOf = (stage: Stage) => shapesOf(input, stage, controls) as Promise<Body<Mesh>[]>;
    if (missing.before) showSurfacesBefore(await meshesOf(input.start), input.start.cells.orientation?.space);
    missing.before = false;
    if (!result || !missing.after) return;
    showSurfacesAfter(await meshesOf(result.stage));
    missing.after = result !== this.result;
  }

  private describe(): void {
    const { name, subject } = this.input;
    const layers = this.input.others.length + 1;
    const crossed = (lengths: readonly number[]): string =>
      lengths
        .map((length) => figure(length))
        .reverse()
        .join(" × ");
    const size = `${crossed(subject.grid.shape)} cells of ${crossed(spacingOf(subject.grid))} ${this.unit}`.trim();
    document.title = `${name} – mcflow`;
    byId("name").textContent = name;
    const others = `This is the first of ${layers} layers or time points, which are all in the result; \`layer\` chooses one`;
    const sentences = [
      `${size}, taken as ${subject.description}`,
      ...(subject.notes ?? []),
      ...(layers > 1 ? [others] : []),
    ];
    byId("description").textContent = withOptionsQuoted(sentences.join(". "));
    byId("after-title").textContent = "After";
  }

  private offerSettings(): void {
    const { input, unit } = this;
    const radius = usualRadius(input.start.cells);
    const step = Number((SLIDER.step * radius).toPrecision(2));
    const value = String(radius);
    Object.assign(byId("radius-slider"), { step, max: SLIDER.most * radius, value });
    byId("radius").value = value;
    byId("time").valueAsNumber = usualTime(input);
    byId("radius-unit").textContent = unit;
    byId("time-unit").textContent = unit && `${unit}²`;
    const formats = input.isFlat ? [".svg", ".geojson"] : [".stl", ".ply", ".obj", ".glb"];
    byId("mesh-format").replaceChildren(...formats.map((ending) => element("option", {}, ending)));
  }
}
