/**
 * DREAM.3D's HDF5, of file versions 7 and 8. An image geometry is a group whose own groups hold arrays: one of a value
 * for each cell, one of a row for each grain, and one of a row for each phase.
 */
import type { Dataset, Group, h5wasm } from "h5wasm";
import { isFloatArray } from "../../../core/check.js";
import { type NumberArray, product, type TypedArray } from "../../../core/grid.js";
import { asNumbers } from "../../../core/mask.js";
import { DEGREES, type Euler, eulerOfQuaternion } from "../../../crystals/rotations.js";
import { centralCells } from "../../../grains/central-cells.js";
import { isSame, startsWith } from "../../bytes.js";
import { type Contents, chooseMember, type Metadata, type Reader, type Reading, unsupported } from "../../format.js";
import { geometryOfSteps, identity, moved } from "../../geometry.js";
import { announcedBytes, typeOf, withinLimit } from "../../samples.js";
import { withHdf5 } from "./hdf5.js";

const GRAIN_IDS = ["FeatureIds", "GrainIds", "Feature Ids", "GrainID"];

/** By the values of CrystalStructures. */
const SYMMETRIES = ["hexagonal", "cubic"] as const;

/** Groups nest no deeper, unless their links form a loop. */
const DEEPEST = 5;
const MOST_GROUPS = 10_000;

interface Image {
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

  imagesIn(group: Group, depth = 0): (Image & { path: string })[] {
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

/** The arrays that go with the grains of an image. */
function crystalsOf(
  archive: Archive,
  image: Image,
  ids: NumberArray,
): Pick<Contents, "notes"> & Pick<Metadata, "orientations"> {
  const shape = image.sizes.toReversed();
  const grains = new Set(ids);
  const highest = [...grains].reduce((most, id) => Math.max(most, id), 0);
  const find = (name: RegExp, fits: (found: number[]) => boolean): NumberArray | undefined => {
    const [, dataset] = [...image.arrays].find(([path, { shape }]) => name.test(path) && fits(shape ?? [])) ?? [];
    return dataset && asNumbers(archive.valuesOf(dataset));
  };
  const ofGrains = (name: RegExp, width: number) =>
    find(name, (found) => found.length === 2 && found[0] > highest && found[1] === width);
  const ofCells = (name: RegExp, width: number) => find(name, (found) => isSame(found, [...shape, width]));

  const anglesOfGrains = ofGrains(/\/(Avg)?Euler ?Angles$/, 3);
  const quaternions = anglesOfGrains ? undefined : ofGrains(/\/AvgQuats$/, 4);
  const angles = anglesOfGrains ?? (quaternions ? undefined : ofCells(/\/Euler ?Angles$/, 3));
  if (!angles && !quaternions) return {};
  const rows =
    anglesOfGrains || quaternions
      ? [...grains].filter((id) => id > 0).map((id) => [id, id])
      : [...centralCells(ids, shape, () => true)];
  const eulerAt = (row: number): Euler => {
    if (angles) return [0, 1, 2].map((k) => DEGREES * angles[3 * row + k]) as Euler;
    // The real part comes last, and the sense is the opposite of Bunge's.
    const [x, y, z, w] = quaternions?.subarray(4 * row, 4 * row + 4) ?? [];
    return eulerOfQuaternion([w, -x, -y, -z]);
  };
  const euler = new Map(rows.map(([id, row]) => [id, eulerAt(row)] as const).sort(([one], [other]) => one - other));

  const structures = find(/\/CrystalStructures$/, () => true) ?? [];
  const phases = new Set(ofCells(/\/Phases$/, 1) ?? ofGrains(/\/Phases$/, 1) ?? structures.keys());
  const used = new Set([...phases].filter((phase) => phase > 0).map((phase) => SYMMETRIES[structures[phase]]));
  const [symmetry] = used.size === 1 ? used : [];
  const notes = symmetry
    ? undefined
    : ["its grains are not all cubic or all hexagonal, so their symmetry is taken for none"];
  return { orientations: { euler, symmetry: symmetry ?? "none" }, notes };
}

export const dream3dReader: Reader = {
  hasMembers: true,
  recognises: (head) => startsWith(head, "\x89HDF\r\n\x1a\n"),

  read: (bytes, reading) =>
    withHdf5(bytes, (file, library): Contents => {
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
        throw unsupported("it is HDF5, but holds no image geometry of DREAM.3D with an array of cells");
      const { name, image, dataset } = chooseMember(members, reading, GRAIN_IDS);
      const components = dataset.shape?.[3] ?? 1;
      // A map of one slice is a plane.
      const axes = image.sizes[2] === 1 ? 2 : 3;
      const shape = image.sizes.slice(0, axes).reverse();
      announcedBytes([...shape, components], dataset.metadata.size, reading);
      const data = archive.valuesOf(dataset);
      const steps = identity(3)
        .slice(0, axes)
        .map((direction, axis) => direction.map((part) => part * image.spacing[axis]));
      const { spacing, orientation } = geometryOfSteps(steps, moved(image.origin, steps, [0.5, 0.5, 0.5]), undefined);
      const areGrains = components === 1 && !isFloatArray(data) && /(Feature|Grain) ?Ids?$/i.test(name);
      const { orientations, notes } = areGrains ? crystalsOf(archive, image, asNumbers(data)) : {};
      return {
        data,
        shape: [...shape, components],
        axes: "ZYX".slice(-axes) + (components === 3 && typeOf(data) === "uint8" ? "S" : "C"),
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
    }),
};
