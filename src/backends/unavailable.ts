/** Why a backend cannot load, and what would make it load. */
export class Unavailable extends Error {
  constructor(
    reason: string,
    readonly remedy: string,
  ) {
    super(reason);
  }
}
