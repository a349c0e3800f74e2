/** The order for one block at one stage: plain data that names all that its result depends on. */
import { describe, FlowError, mustBe } from "../core/errors.js";
import { version } from "../core/version.js";
import { bodyStages } from "./body-stages.js";
import { runStages } from "./run-stages.js";
import type { Site } from "./site.js";
import { smoothStages } from "./smooth-stages.js";

const stages = {
  ...bodyStages,
  ...smoothStages,
  ...runStages,
  coarsen: (order: Parameters<Site["coarsen"]>[0], site: Site) => site.coarsen(order),
};

export type Stage = keyof typeof stages;
export type OrderOf<S extends Stage> = Parameters<(typeof stages)[S]>[0];
export type ReportOf<S extends Stage> = Awaited<ReturnType<(typeof stages)[S]>>;
/** The version is part of what it depends on, so the work of another mcflow is not taken for this one's. */
export type Order = { stage: Stage; version: string };

/** Carries out an order, unless that has been done. Returns its report. */
export async function carryOut(order: { stage: string; version?: string }, site: Site): Promise<object> {
  if (order.version !== version) {
    const found = `the block is for version ${describe(order.version)}, and this is ${version}`;
    throw new FlowError("INVALID_OPTION", `${found}; run the same mcflow on every machine`);
  }
  if (!Object.hasOwn(stages, order.stage))
    throw mustBe("INVALID_OPTION", "stage", `one of ${Object.keys(stages).join(", ")}`, order.stage);
  const done = site.scratch.reportOf<object>(order);
  if (done) return done;
  const report = await stages[order.stage as Stage](order as never, site);
  await site.scratch.report(order, report);
  return report;
}
