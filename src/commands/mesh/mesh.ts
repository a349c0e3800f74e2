import type { CleaningSummary } from "../../cleaning/options.js";
import { FlowError } from "../../core/errors.js";
import type { Label } from "../../core/region.js";
import { counted } from "../../core/words.js";
import { Inspection } from "../../grains/inspect.js";
import { metadataOf } from "../../io/format.js";
import { labelsInEach, segmentationOf } from "../../io/interpret/segmentation.js";
import { readChecks } from "../../io/read-grid.js";
import { idOf } from "../../labels/table.js";
import { type Body, bodiesOf, titleOf } from "../../render/bodies.js";
import { placementOf } from "../../render/meshes/placement.js";
import { JOINT_FORMATS, notesOnPlacement, surfaceFiles, surfaceFormatOf } from "../../render/surface-files.js";
import { surfaceChecks, type Tracing } from "../../segmentation/plan-surfaces.js";
import type { Contours } from "../../surface/levelset/contours.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { measuresOf } from "../../surface/mesh-measures.js";
import { welded } from "../../surface/weld.js";
import { cleaningInEach, cleaningInWords, meaningFor, notesOn, totalCleaning } from "../cleaning.js";
import { type Command, type Context, resultOf } from "../command.js";
import { isStandardOutput, nameOfInput } from "../files.js";
import { checkFormatFlag, onlySubject, readLayers } from "../input.js";
import { checkDistinct } from "../losses.js";
import { split, withLengthsIn } from "../options/option.js";
import { INPUT_HELP, inputOptions, machineOptions } from "../options/shared.js";
import { type MeshSettings, type MeshSummary, meshingOptions, meshOptions } from "./options.js";
import { splitPath, writeSurfaces } from "./write.js";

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
  const input = await readLayers(path, meaningFor(split(settings, inputOptions)[0], settings), context);
  const subjects = input.along === "L" ? input.subjects : [onlySubject(input, path)];
  const files = subjects.map((subject) => segmentationOf(subject, nameOfInput(path), "mesh"));
  const [{ grid, subject }] = files;
  const background = named ?? metadataOf(subject.grid).background;
  const format = surfaceFormatOf(name, grid);
  const placement = placementOf(grid, settings.coordinates);
  const measured = { ...withLengthsIn(grid, given, meshingOptions), boundary: input.walls(given.boundary) };
  const cleaningIn = cleaningInEach(files, settings);
  const onlyIn = labelsInEach(files, "only", only, cleaningIn);
  const backgroundIn = labelsInEach(
    files,
    "background",
    background === undefined || background === "none" ? undefined : [background],
  );
  if (background === undefined && subject.kind === "labels" && grid.shape.length <= 3) {
    const note = new Inspection(subject.grid, {}).backgroundNote();
    if (note) onNote?.(`${nameOfInput(path)}: ${note}`);
  }
  const isJoint = JOINT_FORMATS.includes(format) && !settings.split;
  const trace = (index: number, triangles?: number): Promise<Tracing> => {
    const options = {
      ...measured,
      ...cleaningIn[index],
      triangles,
      only: onlyIn[index],
      background: background === "none" ? null : backgroundIn[index]?.[0],
    };
    const placed = { ...files[index].grid, orientation: placement.grid.orientation };
    return resultOf({ kind: isJoint ? "tracingToJoin" : "tracing", grid: placed, options }, context, {
      index,
      count: files.length,
    });
  };
  const counts = await trianglesOfLayers(measured.triangles, files.length, trace);
  const bodies: Body<Mesh | Contours>[] = [];
  const cleanings: CleaningSummary[] = [];
  for (const [index, file] of files.entries()) {
    const { shapes, cleaning, flaws } = await trace(index, counts[index]).catch((error) => {
      if (counts.length === 1 || !(error instanceof FlowError) || error.code !== "INVALID_OPTION") throw error;
      const share = `layer ${index} has its share of the ${measured.triangles} triangles`;
      throw new FlowError(error.code, `${share}: ${error.message}`, { cause: error });
    });
    for (const note of notesOn(flaws, { ...measured, ...cleaningIn[index] })) onNote?.(`${file.path}: ${note}`);
    cleanings.push(cleaning);
    const own = bodiesOf(file.withOwnLabels(shapes), file.legend);
    if (isJoint && format === ".msh" && own.length > 0 && bodies.length > 0) {
      throw new FlowError(
        "INVALID_OPTION",
        `the volumes of ${name} may not overlap, but ${titleOf(bodies[0])} and ${titleOf(own[0])} lie in different ` +
          "layers; name those of one layer with `only`, or use `split`",
      );
    }
    for (const body of own) bodies.push(body);
  }
  if (bodies.length === 0) onNote?.(`${nameOfInput(path)} has no label but 0, so there is no surface`);
  for (const note of notesOnPlacement(name, placement)) onNote?.(note);
  return { placement, isJoint, bodies: withDistinctLabels(bodies, onNote), cleaning: totalCleaning(cleanings) };
}

/** Shares a count among layers. At one distance, a body needs triangles as the root of its area. */
async function trianglesOfLayers(
  triangles: number | undefined,
  layers: number,
  trace: (layer: number) => Promise<Tracing>,
): Promise<(number | undefined)[]> {
  if (triangles === undefined || layers === 1) return [triangles];
  const weights: number[] = [];
  for (let layer = 0; layer < layers; layer++) {
    const shapes = [...(await trace(layer)).shapes.values()];
    weights.push(shapes.reduce((sum, shape) => sum + Math.sqrt(measuresOf(shape).surface), 0));
  }
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => Math.floor((triangles * weight) / total) || 1);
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
  const { placement, isJoint, bodies, cleaning } = await bodiesIn(input, settings, name, context);

  const pathOf = (body: Body<unknown>): string => (split ? splitPath(output, body) : output);
  const groups = split ? bodies.map((body) => [pathOf(body), [body]] as const) : [[output, bodies] as const];
  const files = isPiped ? [output] : [];
  if (isPiped) {
    // Colours would need a second file in OBJ.
    const plain = /obj$/i.test(name) ? bodies.map((body) => ({ ...body, colour: undefined })) : bodies;
    await context.files.write(
      output,
      (await surfaceFiles(name, plain, placement.grid, undefined, placement)).get(name) ?? "",
    );
  } else {
    for (const [path] of groups) context.files.checkWritable(path);
    for (const [path, group] of groups) files.push(...(await writeSurfaces(context.files, path, group, placement)));
  }
  const entries = bodies.map((body) => [
    body.label,
    { name: body.name, file: pathOf(body), ...measuresOf(body.shape) },
  ]);
  const meshes = bodies.flatMap(({ shape }) => ("triangles" in shape ? [shape] : []));
  return { labels: Object.fromEntries(entries), ...totalsOf(meshes, isJoint), files, cleaning };
}

function totalsOf(meshes: readonly Mesh[], isJoint: boolean): Pick<MeshSummary, "triangles" | "distance"> {
  if (meshes.length === 0) return {};
  const triangles = (isJoint ? [welded(meshes)] : meshes).reduce((sum, mesh) => sum + mesh.triangles.length / 3, 0);
  const distances = new Set(meshes.flatMap(({ distance }) => distance ?? []));
  return { triangles, ...(distances.size > 0 && { distance: Math.max(...distances) }) };
}

function inWords(summary: MeshSummary): string {
  const labels = Object.values(summary.labels);
  const unit = labels[0]?.points === undefined ? "triangles" : "points";
  const count = summary.triangles ?? labels.reduce((sum, { points = 0 }) => sum + points, 0);
  const files = ![1, 2].includes(summary.files.length) ? `${summary.files.length} files` : summary.files.join(" and ");
  const near = summary.distance ? ` within ${Number(summary.distance.toPrecision(3))} of the full surfaces` : "";
  const written = `${counted(labels.length, "label")}, ${count} ${unit}${near}, in ${files}`;
  return [...cleaningInWords(summary.cleaning), written].join("; ");
}
