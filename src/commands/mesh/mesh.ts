import { FlowError } from "../../core/errors.js";
import type { Label } from "../../core/region.js";
import { counted } from "../../core/words.js";
import { Inspection } from "../../grains/inspect.js";
import { metadataOf } from "../../io/format.js";
import { labelsInEach, segmentationOf } from "../../io/interpret/segmentation.js";
import { readChecks } from "../../io/read-grid.js";
import { idOf } from "../../labels/table.js";
import { type Body, bodiesOf } from "../../render/bodies.js";
import { surfaceFiles, surfaceFormatOf } from "../../render/surface-files.js";
import { surfaceChecks } from "../../segmentation/plan-surfaces.js";
import type { Contours } from "../../surface/levelset/contours.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { measuresOf } from "../../surface/mesh-measures.js";
import { type Command, type Context, resultOf } from "../command.js";
import { isStandardOutput, nameOfInput } from "../files.js";
import { checkFormatFlag, onlySubject, readLayers } from "../input.js";
import { checkDistinct } from "../losses.js";
import { split, withLengthsIn } from "../options/option.js";
import { INPUT_HELP, inputOptions, machineOptions } from "../options/shared.js";
import { type MeshSettings, type MeshSummary, meshingOptions, meshOptions } from "./options.js";
import { writeSurfaces } from "./write.js";

export const meshCommand: Command<MeshSettings, MeshSummary> = {
  name: "mesh",
  description: "make the surfaces or outlines of a mask, labels or probabilities",
  inputs: { input: INPUT_HELP },
  options: meshOptions,
  checks: { ...readChecks, ...surfaceChecks },
  whole: meshFile,
  inWords,
};

/** The surfaces or the outlines of all segments, in whatever layer they lie. */
async function bodiesIn(path: string, settings: MeshSettings, name: string, context: Context) {
  const { onNote } = context;
  const [{ only, background: named, ...given }] = split(settings, { ...meshingOptions, ...machineOptions });
  const input = await readLayers(path, split(settings, inputOptions)[0], context);
  const subjects = input.along === "L" ? input.subjects : [onlySubject(input, path)];
  const files = subjects.map((subject) => segmentationOf(subject, nameOfInput(path), "mesh"));
  const [{ grid, subject }] = files;
  const background = named ?? metadataOf(subject.grid).background;
  surfaceFormatOf(name, grid);
  const measured = { ...withLengthsIn(grid, given, meshingOptions), boundary: input.walls(given.boundary) };
  const onlyIn = labelsInEach(files, "only", only);
  const backgroundIn = labelsInEach(
    files,
    "background",
    background === undefined || background === "none" ? undefined : [background],
  );
  if (background === undefined && subject.kind === "labels" && grid.shape.length <= 3) {
    const note = new Inspection(subject.grid, {}).backgroundNote();
    if (note) onNote?.(`${nameOfInput(path)}: ${note}`);
  }
  const bodies: Body<Mesh | Contours>[] = [];
  for (const [index, file] of files.entries()) {
    const options = {
      ...measured,
      only: onlyIn[index],
      background: background === "none" ? null : backgroundIn[index]?.[0],
    };
    const job = { kind: grid.shape.length === 3 ? "surfaces" : "outlines", grid: file.grid, options } as const;
    const shapes: Map<Label, Mesh | Contours> = await resultOf(job, context, { index, count: files.length });
    bodies.push(...bodiesOf(file.withOwnLabels(shapes), file.legend));
  }
  if (bodies.length === 0) onNote?.(`${nameOfInput(path)} has no label but 0, so there is no surface`);
  return { grid, bodies: withDistinctLabels(bodies, onNote) };
}

/** Layers may each use a value. A segment whose value is taken gets one above all others. */
function withDistinctLabels<Shape>(bodies: readonly Body<Shape>[], onNote: Context["onNote"]): Body<Shape>[] {
  let highest = bodies.reduce((most, { label = 0 }) => (label > most ? BigInt(label) : most), 0n);
  const taken = new Set<Label | undefined>();
  return bodies.map((body) => {
    const label = taken.has(body.label) ? idOf(++highest) : body.label;
    if (label !== body.label)
      onNote?.(`${body.name ?? "a segment"} gets the label ${label}, as another layer has ${body.label} too`);
    taken.add(label);
    return { ...body, label };
  });
}

async function meshFile([input]: readonly string[], settings: MeshSettings, context: Context): Promise<MeshSummary> {
  const { output, format, split } = settings;
  const isPiped = isStandardOutput(output);
  checkFormatFlag(context.files, output, format);
  if (isPiped && (split || !format)) {
    throw new FlowError(
      "INVALID_OPTION",
      'standard output takes one mesh, and needs its format, such as `format: "stl"`',
    );
  }
  checkDistinct(context.files, [input], undefined, isPiped ? [] : [output]);
  if (!isPiped) context.files.checkWritable(output);
  const name = isPiped ? `output.${format?.replace(/^\./, "")}` : output;
  const { grid, bodies } = await bodiesIn(input, settings, name, context);

  const pathOf = ({ label }: Body<unknown>): string =>
    split ? output.replace(/\.\w+$/, (ending) => `-${label}${ending}`) : output;
  const groups = split ? bodies.map((body) => [pathOf(body), [body]] as const) : [[output, bodies] as const];
  const files = isPiped ? [output] : [];
  if (isPiped) {
    // Colours would need a second file in OBJ.
    const plain = /obj$/i.test(name) ? bodies.map((body) => ({ ...body, colour: undefined })) : bodies;
    await context.files.write(output, (await surfaceFiles(name, plain, grid)).get(name) ?? "");
  } else {
    for (const [path] of groups) context.files.checkWritable(path);
    for (const [path, group] of groups) files.push(...(await writeSurfaces(context.files, path, group, grid)));
  }
  const entries = bodies.map((body) => [
    body.label,
    { name: body.name, file: pathOf(body), ...measuresOf(body.shape) },
  ]);
  return { labels: Object.fromEntries(entries), files };
}

function inWords(summary: MeshSummary): string {
  const labels = Object.values(summary.labels);
  const unit = labels[0]?.points === undefined ? "triangles" : "points";
  const count = labels.reduce((sum, label) => sum + (label[unit] ?? 0), 0);
  const files = ![1, 2].includes(summary.files.length) ? `${summary.files.length} files` : summary.files.join(" and ");
  return `${counted(labels.length, "label")}, ${count} ${unit}, in ${files}`;
}
