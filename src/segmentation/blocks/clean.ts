/** The first stages of smoothing in a block: its specks are dissolved, and its cells vote. */

import { type Region, widen } from "../../core/region.js";
import { complete } from "../../core/work.js";
import { BACKGROUND } from "../../labels/phases.js";
import { bodiesOf, type Runs } from "../../labels/runs.js";
import { dissolve, vote } from "../../smoothing/smoothing.js";
import { findSpecks } from "../../smoothing/specks.js";
import { VoteGuide } from "../../smoothing/vote-guide.js";
import { OVERHANG, type Patch } from "./patch.js";

/** A speck or a pit that went. Its first cell names it, and the accounts have their ids. */
export interface Dissolved {
  first: number;
  cells: number;
  from: number;
  to: number;
}

/** `exempt` has the first cells of the small bodies that stay. A body that the patch cuts is too long to be a speck. */
export function dissolveSpecks(patch: Patch, core: Region, exempt: ReadonlySet<number>): Dissolved[] {
  const { map, frame, rules, table } = patch;
  const { runs } = patch.phaseMap();
  const bodies = bodiesOf(runs, (phase) => phase !== BACKGROUND);
  const isInCore = frame.within(core);
  // One that has taken the cells of another stays.
  const specks = findSpecks(runs, bodies, rules.radius, new Set()).filter(
    ({ phase, cells }) =>
      (rules.keeps !== "bodies" || phase === BACKGROUND) &&
      cells.some(isInCore) &&
      !exempt.has(frame.toWhole(cells[0])) &&
      !cells.some((cell) => map.hasChanged(cell)),
  );
  const accounts = new Int32Array(bodies.phases.length);
  for (let run = 0; run < runs.count; run++) accounts[bodies.ofRun[run]] = patch.of(runs.starts[run]);
  return dissolve(specks, map, runs, bodies, rules).map(({ body, heir, cells }) => {
    const [from, to] = [accounts[body], accounts[heir]];
    for (const cell of cells) patch.book(cell, from, to);
    return { first: frame.toWhole(cells[0]), cells: cells.length, from: table.ids[from], to: table.ids[to] };
  });
}

/**
 * Takes the votes of a block and of the cells around it, in a patch that no other block's votes have changed. They then fall
 * as in the whole volume. Says whether a boundary is near enough to come into the block.
 */
export function takeVotes(patch: Patch, core: Region, bound: ReadonlySet<number>): boolean {
  const { map, frame } = patch;
  const { runs } = patch.phaseMap();
  const isNear = frame.within(
    widen(
      core,
      frame.shape.map(() => OVERHANG),
      frame.whole,
    ),
  );
  complete(vote(map, new VoteGuide(map), patch, runs, bound));
  return hasFace(runs, isNear);
}

function hasFace(runs: Runs, isNear: (cell: number) => boolean): boolean {
  let found = false;
  for (const axis of runs.box.shape.keys()) {
    runs.forEachFace(axis, (from, to) => {
      for (let cell = from; cell < to && !found; cell++) found = isNear(cell);
    });
  }
  return found;
}
