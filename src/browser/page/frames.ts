/** The frames of a flow, kept to step back through. */
import type { Stage } from "./input.js";

/** Beyond this, every other frame is dropped. */
const MOST_BYTES = 400e6;

interface Kept {
  time: number;
  stage: Stage;
}

export class Frames {
  /** The command flows one layer after the other. */
  private layers: Kept[][];
  private latest = 0;
  private isWhole = false;

  constructor(layers: number) {
    this.layers = Array.from({ length: layers }, () => []);
  }

  add(layer: number, time: number, stage: Stage): void {
    this.layers[layer].push({ time, stage });
    this.latest = layer;
    const bytes = stage.cells.data.byteLength + (stage.field?.data.byteLength ?? 0);
    if (this.layers.flat().length * bytes <= MOST_BYTES) return;
    const kept = new Set(this.times.filter((_, index) => index % 2 === 0));
    this.layers = this.layers.map((all) => all.filter((one, index) => kept.has(one.time) || index === all.length - 1));
  }

  finish(): void {
    this.isWhole = true;
  }

  get times(): number[] {
    return [...new Set(this.layers.flat().map(({ time }) => time))].sort((one, other) => one - other);
  }

  /** Each layer at a time, where that is known. One whose boundary has vanished stays as it is. */
  at(time: number): (Stage | undefined)[] {
    return this.layers.map((all, layer) => {
      const last = all.at(-1);
      const hasEnded = last && last.time < time && (this.isWhole || layer < this.latest);
      return (hasEnded ? last : all.find((one) => one.time === time))?.stage;
    });
  }
}
