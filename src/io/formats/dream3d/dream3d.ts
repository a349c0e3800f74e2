/**
 * DREAM.3D's HDF5, of file versions 7 and 8. An image geometry is a group whose own groups hold arrays: one of a value
 * for each cell, one of a row for each grain, and one of a row for each phase.
 */
import type { Dataset, Group, h5wasm } from "h5wasm";
import { isFloatArray } from "../../../core/check.js";
import { type Grid, product, type TypedArray } from "../../../core/grid.js";
import { asNumbers } from "../../../core/mask.js";
import { SCAN_BYTES_PER_CELL, type Scan } from "../../../grains/scan.js";
import { isSame, startsWith } from "../../bytes.js";
import { type Contents, chooseMember, type Reader, type Reading, unsupported } from "../../format.js";
import { geometryOfSteps, identity, moved } from "../../geometry.js";
import { announcedBytes, typeOf, withinLimit } from "../../samples.js";
import { asksForGrains, grainsIn } from "../scans/contents.js";
import { type Dream3dArrays, ImageCrystals } from "./crystals.js";
import { withHdf5 } from "./hdf5.js";

const GRAIN_IDS = ["FeatureIds", "GrainIds", "Feature Ids", "GrainID"];
const NAMES_GRAINS = /(Feature|Grain) ?Ids?$/i;

/** Groups nest no deeper, unless their links form a loop. */
const DEEPEST = 5;
const MOST_GROUPS = 10_000;

interface ImageGeometry {
  sizes: number[];
  spacing: number[];
  origin: number[];
  /** By "group/array". */
  arrays: Map<string, Dataset>;
}

function childrenOf(group: Group) {
  return group.keys().map((name) => group.get(name));
}

class Archive {
  private visited = 0;

  constructor(
    private readonly library: typeof h5wasm,
    private readonly reading: Reading,
  ) {}

  imagesIn(group: Group, depth = 0): (ImageGeometry & { path: string })[] {
    if (depth > DEEPEST || this.visited++ > MOST_GROUPS) return [];
    const groups = childrenOf(group).filter((child) => child instanceof this.library.Group);
    const [sizes, spacing, origin] = ["DIMENSIONS", "SPACING", "ORIGIN"].map((name) =>
      this.vectorOf(group, groups, name),
    );
    if (!sizes || !spacing || !origin) return groups.flatMap((child) => this.imagesIn(child, depth + 1));
    const datasets = groups.flatMap((child) =>
      childrenOf(child).filter((entry) => entry instanceof this.library.Dataset),
    );
    const arrays = new Map(datasets.map((dataset) => [dataset.path.slice(group.path.length + 1), dataset]));
    return [{ path: group.path, sizes, spacing, origin, arrays }];
  }

  valuesOf(dataset: Dataset): TypedArray {
    withinLimit(product(dataset.shape ?? []) * dataset.metadata.size, this.reading);
    const { value } = dataset;
    if (ArrayBuffer.isView(value)) return value;
    throw unsupported(`its array ${dataset.path} holds no numbers`);
  }

  /** Version 8 has the geometry in attributes, and version 7 in a group of its own. Both are in single precision. */
  private vectorOf(group: Group, groups: readonly Group[], name: string): number[] | undefined {
    const geometry = groups.find(({ path }) => path.endsWith("/_SIMPL_GEOMETRY"));
    const stored = geometry?.keys().includes(name) && geometry.get(name);
    const value = stored instanceof this.library.Dataset ? this.valuesOf(stored) : group.attrs[`_${name}`]?.value;
    if (!ArrayBuffer.isView(value) || value.length !== 3) return undefined;
    return Array.from(asNumbers(value), (part) => Number(part.toPrecision(7)));
  }
}

function crystalsOf(archive: Archive, image: ImageGeometry): ImageCrystals {
  const find = (name: RegExp, fits: (shape: number[]) => boolean): Dataset | undefined =>
    [...image.arrays].find(([path, { shape }]) => name.test(path) && fits(shape ?? []))?.[1];
  const arrays: Dream3dArrays = {
    numbers(name, fits) {
      const dataset = find(name, fits);
      return dataset && asNumbers(archive.valuesOf(dataset));
    },
    texts(name) {
      const value = find(name, (shape) => product(shape) <= MOST_GROUPS)?.value;
      return Array.isArray(value) ? value.map(String) : undefined;
    },
  };
  return new ImageCrystals(arrays, image.sizes.toReversed());
}

/** A map of one slice is a plane. */
function boxOf({ sizes, spacing, origin }: ImageGeometry): Omit<Grid, "data"> & { spacing: readonly number[] } {
  const steps = identity(3)
    .slice(0, sizes[2] === 1 ? 2 : 3)
    .map((direction, axis) => direction.map((part) => part * spacing[axis]));
  const shape = sizes.slice(0, steps.length).reverse();
  return { shape, ...geometryOfSteps(steps, moved(origin, steps, [0.5, 0.5, 0.5]), undefined) };
}

export const dream3dReader: Reader = {
  hasMembers: true,
  recognises: (head) => startsWith(head, "\x89HDF\r\n\x1a\n"),

  async read(bytes, reading) {
    const found = await withHdf5(bytes, (file, library): Contents | Scan => {
      const archive = new Archive(library, reading);
      const images = archive.imagesIn(file);
      const members = images.flatMap((image) =>
        [...image.arrays]
          .filter(([, { shape }]) => shape?.length === 4 && isSame(shape.slice(0, 3), image.sizes.toReversed()))
          .map(([path, dataset]) => ({
            name: images.length > 1 ? `${image.path.split("/").at(-1)}/${path}` : path,
            image,
            dataset,
          })),
      );
      if (members.length === 0)
        throw unsupported(
          "it is HDF5, but holds no image geometry of DREAM.3D with an array of cells; export a scan as .ang or .ctf",
        );
      const hasGrains = members.some(({ name }) => NAMES_GRAINS.test(name));
      if (asksForGrains(reading) || !(hasGrains || reading.member)) {
        const angles = members.filter(({ name }) => /\/(Euler ?Angles|Quats)$/.test(name));
        const isAmbiguous = new Set(angles.map(({ image }) => image)).size > 1;
        const { image } = (isAmbiguous ? chooseMember(angles, reading) : angles[0]) ?? {};
        if (image) announcedBytes(image.sizes, SCAN_BYTES_PER_CELL, reading);
        const scan = image && crystalsOf(archive, image).scan();
        if (scan) return { ...boxOf(image), ...scan };
      }
      const { name, image, dataset } = chooseMember(members, reading, GRAIN_IDS);
      const components = dataset.shape?.[3] ?? 1;
      const { shape, spacing, orientation } = boxOf(image);
      announcedBytes([...shape, components], dataset.metadata.size, reading);
      const data = archive.valuesOf(dataset);
      const areGrains = components === 1 && !isFloatArray(data) && NAMES_GRAINS.test(name);
      const { orientations, notes } = areGrains ? crystalsOf(archive, image).ofGrains(asNumbers(data)) : {};
      return {
        data,
        shape: [...shape, components],
        axes: "ZYX".slice(-shape.length) + (components === 3 && typeOf(data) === "uint8" ? "S" : "C"),
        spacing: [...spacing, 1],
        orientation,
        notes,
        metadata: {
          format: "DREAM.3D",
          member: name,
          isCellData: true,
          isLabels: areGrains || undefined,
          orientations,
        },
      };
    });
    return "data" in found ? found : grainsIn(found, { format: "DREAM.3D" }, reading);
  },
};
