/** What can be done with an open file. Each action is a command. */
import type { RunSummary } from "../../commands/run/options.js";
import { namesHeader } from "../../io/formats/table.js";
import { type Call, commandLineOf, perform } from "./commands.js";
import { byId, download, exact, show } from "./dom.js";
import { fields, type Typed } from "./fields.js";
import { Frames } from "./frames.js";
import { type Input, type Stage, stageOf } from "./input.js";
import { Names } from "./names.js";
import type { Task } from "./tasks.js";
import { Views } from "./views.js";

const FRAMES = 100;

/** A flow that is computed faster than this could not be watched. */
const FRAME_MS = 40;

const timeline = byId("timeline");
const names = new Names();

interface Result {
  /** What makes it. */
  call: Call;
  /** What the names of its files end in. */
  suffix: string;
  stages: readonly (Stage | undefined)[];
  /** Its files, once the command has made them. */
  outputs?: Map<string, Uint8Array>;
}

export class Actions {
  readonly views: Views;
  private result: Result;

  constructor(readonly input: Input) {
    this.views = new Views(input);
    // A flow of no length converts a file.
    this.result = { ...this.planned("run", { time: "0" }, "input"), stages: input.layers.map(({ start }) => start) };
    show("#frames", false);
  }

  async smooth(task: Task, radius: number): Promise<string> {
    const { input, views } = this;
    task.say("Smoothing…");
    const options = { ...(input.has("field") && { as: "mask" }), radius: String(radius), ...fields.smooth.get() };
    const planned = this.planned("smooth", options, `smooth-r${radius}`);
    const [stages, notes]: [Stage[], string[]] = [[], []];
    const { words, outputs } = await perform(planned.call, task, {
      onFrame: (frame) => void stages.push(stageOf(frame)),
      onNote: (note) => notes.push(note),
    });
    const title = `radius ${radius} ${input.unit}`.trim();
    show("#frames", false);
    views.showNotes(notes);
    this.setResult({ ...planned, stages, outputs }, title);
    views.showSummary(words);
    return `Smoothed with ${title}.`;
  }

  async play(task: Task, end: number, keepsVolume: boolean): Promise<string> {
    const { input, views } = this;
    const keepVolume = keepsVolume ? (input.has("labels") ? "each" : "total") : undefined;
    const options = { every: String(exact(end / FRAMES) || 1), keepVolume, ...fields.run.get() };
    const plannedAt = (time: number) => this.planned("run", { time: String(time), ...options }, `flow-t${time}`);
    const titleAt = (time: number): string => `time ${time}${input.unit && ` ${input.unit}²`}`;
    const [frames, notes] = [new Frames(input.layers.length), [] as string[]];
    let [shown, shownAt] = [0, 0];
    const showFrame = (time: number, isPlaying = false): void => {
      const { times } = frames;
      shown = time;
      Object.assign(timeline, { max: times.length - 1, value: times.indexOf(time), ariaValueText: titleAt(time) });
      byId("frame-time").textContent = String(time);
      this.setResult({ ...plannedAt(time), stages: frames.at(time) }, titleAt(time), isPlaying);
    };

    task.say("Flowing…");
    const { summary, words, outputs } = await perform<RunSummary>(plannedAt(end).call, task, {
      onNote: (note) => {
        notes.push(note);
        views.showNotes(notes);
      },
      async onFrame(frame, layer) {
        await new Promise((resolve) => setTimeout(resolve, shownAt + FRAME_MS - performance.now()));
        await task.turn();
        shownAt = performance.now();
        frames.add(layer, exact(frame.time), stageOf(frame));
        const isFirst = !task.onPause;
        if (isFirst) {
          task.onPause = () => {
            showFrame(shown);
            return `Paused at ${titleAt(shown)}.`;
          };
          timeline.oninput = () => {
            const time = frames.times[timeline.valueAsNumber];
            if (task.onPause && !task.isPaused && !task.signal.aborted) task.stop();
            showFrame(time);
          };
          show("#frames", true);
          task.say("Flowing…");
        }
        views.follow(layer);
        showFrame(exact(frame.time), true);
        if (isFirst) views.bringIntoSight();
      },
    }).catch((error) => {
      if (task.onPause && !task.signal.aborted) showFrame(shown);
      task.onPause = undefined;
      throw error;
    });
    task.onPause = undefined;
    frames.finish();
    const last = frames.times.at(-1) as number;
    showFrame(last);
    this.result = { ...this.result, ...plannedAt(end), outputs };
    views.showSummary(words);
    if (!summary.extinct) return `Flowed to ${titleAt(last)}.`;
    const isGone = !input.has("labels") && summary.volume.after === 0;
    return `${isGone ? "The shape vanished" : "No boundary is left"} at ${titleAt(last)}.`;
  }

  async saveResult(task: Task): Promise<string> {
    await task.afterOthers();
    return saved(await this.outputsOf(this.result, task));
  }

  /** Of the label that is chosen, or of all that are shown. */
  async saveMesh(task: Task, ending: string): Promise<string> {
    await task.afterOthers();
    const { input, result } = this;
    const { chosen, layers } = this.views;
    const stages = layers.map((layer) => result.stages[input.layers.indexOf(layer)]);
    const isOfFields = stages.some((stage) => stage?.field);
    if (stages.every((stage, k) => stage && !stage.cells.data.some((value) => layers[k].colourOf(value) !== undefined)))
      throw new Error("Nothing is left of the shape, so it has no mesh. Choose an earlier frame.");
    const options: Typed = {
      layer: input.isOverlaid && layers.length > 1 ? undefined : String(input.layers.indexOf(layers[0])),
      background: layers[0].background === null ? "none" : undefined,
      only: chosen && (input.isOverlaid && chosen.name ? chosen.name : String(chosen.label)),
      ...fields.mesh.get(),
    };
    if (input.layers.length === 1) options.layer = undefined;
    const part = chosen ? `-${chosen.label}` : options.layer ? `-layer${options.layer}` : "";
    const stem = `${input.nameParts[0]}-${result.suffix}${part}`;
    const output = names.of(stem, ending, makerOf(result.call) + JSON.stringify(options));
    // A field knows its boundary better than the cells of its file do.
    if (isOfFields && Object.values(options).every((typed) => typed === undefined)) {
      task.say("Writing the mesh…");
      const call = { ...result.call, options: { ...result.call.options, output: undefined, mesh: output } };
      return saved((await perform(call, task)).outputs, output);
    }
    const files = filesOf(await this.outputsOf(result, task), result.call.options.output as string);
    task.say("Writing the mesh…");
    const call = { command: "mesh", files, options: { ...input.meaningOfResults, ...options, output } } as const;
    return saved((await perform(call, task)).outputs);
  }

  /** A frame at which a flow was paused, or to which the user went back, is computed again by its own command. */
  private async outputsOf(result: Result, task: Task): Promise<Map<string, Uint8Array>> {
    task.say("Writing the result…");
    result.outputs ??= (await perform(result.call, task)).outputs;
    return result.outputs;
  }

  private planned(command: Call["command"], own: Typed, suffix: string): Pick<Result, "call" | "suffix"> {
    const { files, reading, nameParts } = this.input;
    const call = { command, files, options: { ...reading, ...own } };
    const output = names.of(`${nameParts[0]}-${suffix}`, nameParts[1], makerOf(call));
    return { call: { ...call, options: { ...call.options, output } }, suffix };
  }

  private setResult(result: Result, title: string, isPlaying = false): void {
    this.result = result;
    this.views.showAfter(result.stages, title, isPlaying);
    byId("command").textContent = commandLineOf(result.call);
  }
}

function makerOf(call: Call): string {
  return commandLineOf(call) + call.files.map(({ size }) => size);
}

/** The file of that name among the outputs, and if it is a header, what it may name. */
function filesOf(outputs: ReadonlyMap<string, Uint8Array>, main: string): File[] {
  const others = namesHeader(main) ? [...outputs.keys()].filter((name) => name !== main) : [];
  return [main, ...others].map((name) => new File([outputs.get(name) as BlobPart], name));
}

function saved(outputs: ReadonlyMap<string, Uint8Array>, first?: string): string {
  const files = [...outputs].filter(([name]) => first === undefined || name.startsWith(first.replace(/\.\w+$/, "")));
  for (const [name, bytes] of files) download(name, bytes);
  return `Saved ${files.length > 3 ? `${files.length} files` : files.map(([name]) => name).join(" and ")}.`;
}
