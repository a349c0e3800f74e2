/** The page does one thing at a time, and shows its progress, its end or its error. */
import { messageOf } from "../../core/errors.js";
import type { Progress } from "../../core/plan.js";
import { byId, withOptionsQuoted } from "./dom.js";

export interface Task {
  /** The options by which a job is watched and stopped. */
  readonly controls: { signal: AbortSignal; onProgress(progress: Progress): void };
  /** Says what it is at. */
  say(status: string): void;
}

const [status, error] = [byId("status"), byId("error")];
const stopButton = byId<HTMLButtonElement>("stop");
const progress = byId<HTMLProgressElement>("progress");

let current: AbortController | undefined;
let opener: Element | null = null;

function setBusy(isBusy: boolean): void {
  // A button that is disabled would drop the focus.
  if (isBusy) opener = document.activeElement;
  else if (document.activeElement === stopButton && opener instanceof HTMLElement) opener.focus();
  stopButton.disabled = progress.hidden = !isBusy;
  document.body.dataset.state = isBusy ? "busy" : "idle";
}

/**
 * Runs `work` in the place of the task in hand. It resolves to the words for its end. If the user stops it, `onStop`
 * runs as the next task.
 */
export async function perform(
  work: (task: Task) => Promise<string>,
  onStop?: (task: Task) => Promise<string> | undefined,
): Promise<void> {
  current?.abort();
  const controller = new AbortController();
  const { signal } = controller;
  current = controller;
  error.hidden = true;
  setBusy(true);
  const say = (text: string): void => {
    signal.throwIfAborted();
    status.textContent = text;
    progress.removeAttribute("value");
  };
  const onProgress = ({ fraction = 0 }: Progress): void => {
    progress.value = fraction;
  };
  try {
    say(await work({ controls: { signal, onProgress }, say }));
  } catch (cause) {
    if (current !== controller) return;
    if (signal.aborted && onStop) return perform(async (task) => (await onStop(task)) ?? "Stopped.");
    if (signal.aborted) status.textContent = "Stopped.";
    else fail(cause);
  }
  if (current === controller) setBusy(false);
}

function fail(cause: unknown): void {
  const message = messageOf(cause);
  status.textContent = "That did not work.";
  // Messages name options in backticks, and the page has a field for each that a file may need.
  if (/`(as|inside|level|layer|member|axes)\b/.test(message)) byId<HTMLDetailsElement>("reading").open = true;
  error.textContent = withOptionsQuoted(message);
  error.hidden = false;
  error.scrollIntoView({ block: "nearest" });
}

stopButton.onclick = () => current?.abort();
document.addEventListener("keydown", ({ key }) => key === "Escape" && stopButton.click());
