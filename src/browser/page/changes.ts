/** The table of each label's change. */
import type { Label } from "../../core/region.js";
import { type Body, colourOf } from "../../render/bodies.js";
import { css } from "../../render/colours.js";
import type { Change } from "../../segmentation/types.js";
import { byId, element, figure } from "./dom.js";

/** A map of grains may have a hundred thousand labels. */
const MOST_ROWS = 500;

let buttons = new Map<Label | undefined, HTMLButtonElement>();

export function markChosen(chosen?: Label): void {
  for (const [label, button] of buttons) button.ariaPressed = String(label === chosen);
}

export function hideChanges(): void {
  byId("changes").hidden = true;
}

export function showChanges(
  changes: readonly Body<Change>[],
  axes: number,
  unit: string,
  choose: (label?: Label) => void,
): void {
  const section = byId<HTMLElement>("changes");
  const size = axes === 2 ? "Area" : "Volume";
  const sizeUnit = unit && ` (${unit}${axes === 2 ? "²" : "³"})`;
  const titles = [
    "Label",
    `${size} before${sizeUnit}`,
    "After",
    "Change",
    "Dice",
    `Moved by${unit && ` (${unit})`}`,
    "Bodies",
  ];
  const worstFirst = changes.toSorted((a, b) => a.shape.dice - b.shape.dice).slice(0, MOST_ROWS);
  const which =
    changes.length > MOST_ROWS
      ? `The ${MOST_ROWS} labels of ${changes.length} that changed most`
      : "Each label’s change, the largest first";
  const canChoose = changes.length > 1;
  byId("changes-title").textContent = canChoose ? `${which}. Choose one to see it alone.` : "The change";
  const buttonOf = (label?: Label) => element("button", { type: "button", onclick: () => choose(label) });
  buttons = new Map(canChoose ? worstFirst.map(({ label }) => [label, buttonOf(label)]) : []);
  section
    .querySelector("thead")
    ?.replaceChildren(element("tr", {}, ...titles.map((title) => element("th", { scope: "col" }, title))));
  section.querySelector("tbody")?.replaceChildren(...worstFirst.map(rowOf));
  section.hidden = changes.length === 0;
}

function rowOf(body: Body<Change>): HTMLTableRowElement {
  const { dice, hausdorff, volume, bodies } = body.shape;
  const swatch = element("span", { className: "swatch" });
  swatch.style.background = css(colourOf(body));
  const title = [body.label as Label, body.name].filter((part) => part !== undefined).join(" ");
  const percent = { style: "percent", signDisplay: "exceptZero", minimumFractionDigits: 1 } as const;
  const cells = [
    figure(volume.before),
    figure(volume.after),
    volume.before > 0 ? (volume.after / volume.before - 1).toLocaleString("en", percent).replace("-", "−") : "new",
    dice.toFixed(3),
    Number.isFinite(hausdorff) ? figure(hausdorff, 3) : volume.after > 0 ? "" : "gone",
    `${bodies.before} → ${bodies.after}`,
  ];
  const button = buttons.get(body.label);
  button?.append(swatch, title);
  return element(
    "tr",
    {},
    element("th", { scope: "row", title }, ...(button ? [button] : [swatch, title])),
    ...cells.map((cell) => element("td", {}, cell)),
  );
}
