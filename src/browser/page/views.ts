/** The input before and after: its headings, notes, slices, surfaces and table, which always show one result. */
import { hideChanges, markChosen, showChanges } from "./changes.js";
import { byId, element, show } from "./dom.js";
import { withLinks } from "./fields.js";
import { type Input, isSame, type Layer, type Segment, type Stage } from "./input.js";
import { showSlices, showSlicesAfter } from "./slices.js";
import { clearSurfaces, showSurfacesAfter, showSurfacesBefore, showSurfacesOf } from "./surfaces.js";
import { fail, setDrawing } from "./tasks.js";

const layerChoice = byId<HTMLSelectElement>("layer");

/** The making of the surfaces and the table. */
let drawing: AbortController | undefined;

export class Views {
  /** Those that are shown. */
  layers: readonly Layer[] = [];
  /** The label that is shown by itself. */
  chosen?: Segment;
  private after = new Map<Layer, Stage>();
  private isPlaying = false;
  private readonly hasSurfaces: boolean;
  private hasSurfacesBefore = false;

  constructor(private readonly input: Input) {
    const { name, layers, isFlat, isOverlaid } = input;
    show(".needs-input", true);
    show(".needs-volume", !isFlat);
    show("#welcome", false);
    document.body.classList.toggle("flat", isFlat);
    document.title = `${name} – mcflow`;
    byId("name").textContent = name;
    byId("after-title").textContent = "After";
    byId("command").textContent = "";
    this.showNotes([]);
    this.showSummary("");
    this.hasSurfaces = !isFlat && clearSurfaces(input.box.orientation?.space);

    const titles = layers.map((_, index) => `${isOverlaid ? "Layer" : "Time point"} ${index}`);
    const choices = titles.map((title, index) => element("option", { value: String(index) }, title));
    layerChoice.replaceChildren(...(isOverlaid ? [element("option", { value: "" }, "All layers")] : []), ...choices);
    layerChoice.hidden = layers.length === 1;
    layerChoice.onchange = () => this.showLayers();
    this.showLayers();
  }

  /** Those of reading the file, and those of the latest command. */
  showNotes(ofCommand: readonly string[]): void {
    const { name, notes } = this.input;
    const own = new Set([...notes, ...ofCommand].map((note) => note.replace(`${name}: `, "")));
    byId("notes").replaceChildren(
      ...Array.from(own, (note) =>
        element("li", { className: /^warning/.test(note) ? "warning" : "" }, ...withLinks(note)),
      ),
    );
  }

  showSummary(words: string): void {
    byId("summary").textContent = words;
  }

  showAfter(stages: readonly (Stage | undefined)[], title: string, isPlaying: boolean): void {
    this.after = new Map(stages.flatMap((stage, index) => (stage ? [[this.input.layers[index], stage]] : [])));
    // While a flow plays, the surfaces may take longer than a frame, and then skip some.
    const mayLag = isPlaying && this.isPlaying;
    this.isPlaying = isPlaying;
    byId("after-title").textContent = `After, ${title}`;
    this.showSummary("");
    showSlicesAfter(this.after);
    if (!(mayLag && drawing)) void this.draw(mayLag);
  }

  /** Shows a time point, unless all layers are shown. */
  follow(layer: number): void {
    if (layerChoice.value === "" || layerChoice.value === String(layer)) return;
    layerChoice.value = String(layer);
    this.showLayers();
  }

  /** Shows one label by itself, or all if it is none or the one that is shown. */
  choose(segment?: Segment): void {
    this.chosen = segment && !isSame(segment, this.chosen) ? segment : undefined;
    const { chosen, layers, input } = this;
    const title = chosen && [chosen.label, chosen.name].filter((part) => part !== undefined).join(" ");
    show("#show-all", chosen !== undefined);
    byId("before-title").textContent = chosen ? `Before: label ${title}` : "Before";
    byId("download-mesh").textContent = chosen ? `Mesh of ${chosen.label}` : "Mesh";
    markChosen(chosen);
    showSlices(input, layers, this.after, chosen);
    showSurfacesOf(chosen);
  }

  bringIntoSight(): void {
    const pictures = byId("pictures");
    const { top, bottom } = pictures.getBoundingClientRect();
    if (top < byId("bar").offsetHeight || bottom > innerHeight) pictures.scrollIntoView();
  }

  private showLayers(): void {
    const { layers } = this.input;
    this.layers = layerChoice.value === "" ? layers : [layers[Number(layerChoice.value)]];
    this.hasSurfacesBefore = false;
    if (this.hasSurfaces) showSurfacesBefore(undefined);
    this.choose();
    void this.draw();
  }

  private async draw(keepsOld = false): Promise<void> {
    drawing?.abort();
    const controller = new AbortController();
    drawing = controller;
    setDrawing(true);
    hideChanges();
    if (this.hasSurfaces && !keepsOld) showSurfacesAfter(this.after.size > 0 ? undefined : []);
    try {
      await this.complete(controller.signal);
    } catch (error) {
      if (!controller.signal.aborted) fail(error);
    }
    if (drawing !== controller) return;
    drawing = undefined;
    setDrawing(false);
  }

  private async complete(signal: AbortSignal): Promise<void> {
    const { input, layers, after } = this;
    const ofEach = async <T>(work: (layer: Layer) => Promise<T[]> | undefined): Promise<T[]> => {
      const parts = await Promise.all(layers.map(work));
      signal.throwIfAborted();
      return parts.flatMap((part) => part ?? []);
    };
    if (!this.isPlaying) {
      const changes = await ofEach((layer) => {
        const stage = after.get(layer);
        // Cells of another size have no counterparts.
        return String(stage?.cells.shape) === String(input.box.shape)
          ? layer.changesTo(stage as Stage, signal)
          : undefined;
      });
      showChanges(changes, input.box.shape.length, input.unit, (segment) => {
        this.choose(segment);
        this.bringIntoSight();
      });
      markChosen(this.chosen);
    }
    if (!this.hasSurfaces) return;
    if (!this.hasSurfacesBefore) showSurfacesBefore(await ofEach((layer) => layer.surfacesOf(layer.start, signal)));
    this.hasSurfacesBefore = true;
    showSurfacesAfter(
      await ofEach((layer) => {
        const stage = after.get(layer);
        return stage && layer.surfacesOf(stage, signal);
      }),
    );
  }
}
