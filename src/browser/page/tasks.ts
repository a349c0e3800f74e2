/** The work in hand, with its progress, its end or its error. */
import { messageOf } from "../../core/errors.js";
import { byId } from "./dom.js";
import { withLinks } from "./fields.js";

const [status, error, left, stopButton, goOnButton] = ["status", "error", "left", "stop", "go-on"].map((id) =>
  byId(id),
);
const progress = byId<HTMLProgressElement>("progress");

/** The rate of the first moments says little about the rest. */
const LEAST_MS = 1500;

const tasks = new Set<Task>();
let isDrawing = false;

export class Task {
  /** Whether it succeeded. */
  readonly done: Promise<boolean>;
  /** A task that has this is paused by Stop, and not ended. It gives the words for that. */
  onPause?: () => string;
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private pause?: { over: Promise<void>; end(): void };
  private saying = "";
  private since?: { ms: number; fraction: number };

  /** Starts `work` beside any other. It resolves to the words for its end. */
  constructor(work: (task: Task) => Promise<string>) {
    error.hidden = true;
    tasks.add(this);
    showState();
    this.done = this.finish(work);
  }

  private async finish(work: (task: Task) => Promise<string>): Promise<boolean> {
    try {
      this.say(await work(this));
      return true;
    } catch (cause) {
      if (!this.signal.aborted) fail(cause);
      return false;
    } finally {
      tasks.delete(this);
      showState();
    }
  }

  get isPaused(): boolean {
    return this.pause !== undefined;
  }

  /** Says what it is at. */
  say(text: string): void {
    this.signal.throwIfAborted();
    status.textContent = this.saying = text;
    progress.removeAttribute("value");
    [left.textContent, this.since] = ["", undefined];
    showState();
  }

  readonly onProgress = ({ fraction = 0 }: { fraction?: number }): void => {
    if (this.pause) return;
    progress.value = fraction;
    const ms = performance.now();
    this.since ??= { ms, fraction };
    const [spent, made] = [ms - this.since.ms, fraction - this.since.fraction];
    if (spent < LEAST_MS || made <= 0) return;
    const seconds = Math.ceil(((spent / made) * (1 - fraction)) / 1000);
    left.textContent = `about ${seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
  };

  /** Waits as long as it is paused. */
  async turn(): Promise<void> {
    while (this.pause) await this.pause.over;
    this.signal.throwIfAborted();
  }

  /** Waits for the other tasks that are running, and ends if one of them does not succeed. */
  async afterOthers(): Promise<void> {
    const others = running().filter((other) => other !== this);
    if ((await Promise.all(others.map(({ done }) => done))).includes(false)) this.abort();
    this.signal.throwIfAborted();
  }

  /** Ends all others, the paused ones too. */
  takeOver(): void {
    for (const other of tasks) if (other !== this) other.abort();
  }

  stop(): void {
    if (!this.onPause) this.abort();
    else {
      let end = (): void => {};
      this.pause = { over: new Promise((resolve) => (end = resolve)), end };
      status.textContent = this.onPause();
    }
    showState();
  }

  goOn(): void {
    this.pause?.end();
    this.pause = undefined;
    if (!this.signal.aborted) this.say(this.saying);
  }

  abort(): void {
    this.controller.abort();
    tasks.delete(this);
    this.goOn();
  }
}

const running = (): Task[] => [...tasks].filter(({ isPaused }) => !isPaused);

/** The tables and surfaces follow what is shown by themselves, and are not stopped. */
export function setDrawing(value: boolean): void {
  isDrawing = value;
  showState();
}

/** The two buttons are never `disabled`, as that would drop the focus. */
function showState(): void {
  const active = running();
  progress.hidden = left.hidden = active.length === 0;
  stopButton.ariaDisabled = String(active.length === 0);
  stopButton.textContent = [...tasks].some(({ onPause }) => onPause) ? "Pause" : "Stop";
  goOnButton.ariaDisabled = String(active.length === tasks.size);
  document.body.dataset.state = active.length > 0 ? "busy" : isDrawing ? "drawing" : "idle";
}

function stop(): void {
  const active = running();
  if (active.length > 0) status.textContent = "Stopped.";
  for (const task of active) task.stop();
}

export function fail(cause: unknown): void {
  status.textContent = "That did not work.";
  error.replaceChildren(...withLinks(messageOf(cause)));
  error.hidden = false;
  error.scrollIntoView({ block: "nearest" });
}

stopButton.onclick = stop;
goOnButton.onclick = () => {
  for (const task of tasks) if (task.isPaused) task.goOn();
};
document.addEventListener("keydown", ({ key }) => key === "Escape" && stop());
