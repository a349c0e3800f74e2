/**
 * Lowers a cost by a compass search: each number in turn is multiplied or divided by a factor while that helps, and the
 * factors shrink from sweep to sweep. A share is varied as its odds, so that it stays between 0 and 1.
 */
export function search(start, kinds, costOf, report) {
  const varied = (value, kind, factor) =>
    Number(
      (kind === "share" ? 1 / (1 + (1 / value - 1) / factor) : value * factor).toPrecision(kind === "share" ? 3 : 2),
    );
  let [best, least] = [start, costOf(start)];
  for (const size of [2, 1.4]) {
    for (const [name, kind] of Object.entries(kinds)) {
      for (const factor of [size, 1 / size]) {
        const before = best;
        for (;;) {
          const next = { ...best, [name]: varied(best[name], kind, factor) };
          const cost = costOf(next);
          // Less than this is chance.
          if (!(cost < least - 5e-3)) break;
          [best, least] = [next, cost];
        }
        if (best !== before) break;
      }
      report(name, best[name], least);
    }
  }
  return best;
}
