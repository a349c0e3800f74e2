/** The table of each label's change. */
import { colourOf } from "../../render/bodies.js";
import { css } from "../../render/colours.js";
import type { Change } from "../../segmentation/types.js";
import { byId, element, figure } from "./dom.js";
import { isSame, type Segment } from "./input.js";

/** A map of grains may have a hundred thousand labels. */
const MOST_ROWS = 500;

interface Column {
  title: string;
  /** By which the rows are sorted. */
  key(segment: Segment<Change>): number | bigint;
  text?(change: Change): string;
}

const section = byId<HTMLElement>("changes");
const buttons = new Map<Segment, HTMLButtonElement>();
let order = { column: 4, isRising: true };
let marked: Segment | undefined;

function columnsOf(axes: number, unit: string): Column[] {
  const size = `${axes === 2 ? "Area" : "Volume"} before${unit && ` (${unit}${axes === 2 ? "²" : "³"})`}`;
  const percent = { style: "percent", signDisplay: "exceptZero", minimumFractionDigits: 1 } as const;
  const growth = ({ volume }: Change): number => volume.after / volume.before - 1;
  const column = (title: string, key: (change: Change) => number, text: Column["text"]): Column => ({
    title,
    key: ({ shape }) => key(shape),
    text,
  });
  return [
    { title: "Label", key: ({ label = 0 }) => label },
    column(
      size,
      ({ volume }) => volume.before,
      ({ volume }) => figure(volume.before),
    ),
    column(
      "After",
      ({ volume }) => volume.after,
      ({ volume }) => figure(volume.after),
    ),
    column("Change", growth, (change) =>
      change.volume.before > 0 ? growth(change).toLocaleString("en", percent).replace("-", "−") : "new",
    ),
    column(
      "Dice",
      ({ dice }) => dice,
      ({ dice }) => dice.toFixed(3),
    ),
    column(
      `Moved by${unit && ` (${unit})`}`,
      ({ hausdorff }) => hausdorff,
      ({ hausdorff, volume }) => (Number.isFinite(hausdorff) ? figure(hausdorff, 3) : volume.after > 0 ? "" : "gone"),
    ),
    column(
      "Bodies",
      ({ bodies }) => bodies.after,
      ({ bodies }) => `${bodies.before} → ${bodies.after}`,
    ),
  ];
}

export function markChosen(chosen?: Segment): void {
  marked = chosen;
  for (const [segment, button] of buttons) button.ariaPressed = String(isSame(segment, chosen));
}

export function hideChanges(): void {
  section.hidden = true;
}

export function showChanges(
  changes: readonly Segment<Change>[],
  axes: number,
  unit: string,
  choose: (segment: Segment) => void,
): void {
  const columns = columnsOf(axes, unit);
  const heads = columns.map(({ title }, column) => {
    const onclick = (): void => {
      order = { column, isRising: order.column !== column || !order.isRising };
      fill();
    };
    return element("th", { scope: "col" }, element("button", { type: "button", onclick }, title));
  });
  const rowOf = (segment: Segment<Change>): HTMLTableRowElement => {
    const swatch = element("span", { className: "swatch" });
    swatch.style.background = css(colourOf(segment));
    const title = [segment.label, segment.name].filter((part) => part !== undefined).join(" ");
    const button =
      changes.length > 1 && element("button", { type: "button", onclick: () => choose(segment) }, swatch, title);
    if (button) buttons.set(segment, button);
    const cells = columns.flatMap(({ text }) => (text ? element("td", {}, text(segment.shape)) : []));
    return element(
      "tr",
      {},
      element("th", { scope: "row", title }, ...(button ? [button] : [swatch, title])),
      ...cells,
    );
  };
  const fill = (): void => {
    const [{ key, title }, sign] = [columns[order.column], order.isRising ? 1 : -1];
    const sorted = changes.toSorted((a, b) => sign * (Number(key(a) > key(b)) - Number(key(a) < key(b))));
    const which = changes.length > MOST_ROWS ? `${MOST_ROWS} labels of ${changes.length}` : "Each label’s change";
    const words = `${which}, by “${title}”, the ${order.isRising ? "lowest" : "highest"} first. Choose one to see it alone.`;
    byId("changes-title").textContent = changes.length > 1 ? words : "The change";
    for (const [column, head] of heads.entries())
      head.ariaSort = column !== order.column ? null : order.isRising ? "ascending" : "descending";
    buttons.clear();
    section.querySelector("tbody")?.replaceChildren(...sorted.slice(0, MOST_ROWS).map(rowOf));
    markChosen(marked);
  };
  section.querySelector("thead")?.replaceChildren(element("tr", {}, ...heads));
  fill();
  section.hidden = changes.length === 0;
}
