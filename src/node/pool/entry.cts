/**
 * What piscina loads on each thread. It would load an ES module by `require`, and Node 20 aborts the whole process if
 * the thread is stopped during that, by an aborted job or by the host's exit. `import` can be interrupted safely.
 */
export = async function enter({ href, argument }: { href: string; argument: unknown }): Promise<unknown> {
  const { default: run }: { default(argument: unknown): unknown } = await import(href);
  return run(argument);
};
