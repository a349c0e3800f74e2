// `require` and `import` in one process share one FlowError and one pool.
const assert = require("node:assert/strict");
const required = require("mcflow");

async function main() {
  const imported = await import("mcflow");
  for (const entry of ["mcflow", "mcflow/async", "mcflow/commands", "mcflow/io", "mcflow/render"]) {
    assert.deepEqual(Object.keys(require(entry)).sort(), Object.keys(await import(entry)));
  }
  assert.equal(required.FlowError, imported.FlowError);
  await assert.rejects(require("mcflow/io").readGrid(new Uint8Array(9)), imported.FlowError);

  const grains = required.voronoi({ shape: [32, 32], grains: 5 });
  required.configurePool({ workers: 1, maxQueue: 0 });
  const first = required.evolveLabels(grains, { time: 2 });
  await assert.rejects(imported.evolveLabels(grains, { time: 2 }), { code: "QUEUE_FULL" });
  const result = await first;

  const plot = require("mcflow/render").openPlot("required.gif", grains);
  plot.add(result);
  await plot.finish();
  assert.equal((await require("mcflow/commands").info("square.png")).kind, "mask");
  console.log(result.backend);
}

main();
