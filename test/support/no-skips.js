// A reporter for CI, where every program is installed: a skipped test fails the run.

/** Other people's files cannot be installed. A test that goes without them says so in its name. */
const isExcused = ({ fullName }) => !process.env.MCFLOW_CORPUS && fullName.includes("MCFLOW_CORPUS");

export default class NoSkips {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap(({ children }) => [...children.allTests("skipped")]);
    for (const test of skipped.filter((one) => !isExcused(one))) {
      console.error(`skipped, which CI does not allow: ${test.module.relativeModuleId} > ${test.fullName}`);
      process.exitCode = 1;
    }
  }
}
