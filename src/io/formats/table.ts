/** Every format of grids, and all that is known of it beside its code. */
import type { Reader, Writer } from "../format.js";
import { dicomSegmentationReader } from "./dicom/segmentation.js";
import { dream3dReader } from "./dream3d/dream3d.js";
import { jpegReader } from "./jpeg/jpeg.js";
import { detachedMetaImageWriter, metaImageReader, metaImageWriter } from "./metaimage/metaimage.js";
import { mghReader, mghWriter } from "./mgh/mgh.js";
import { tesrReader } from "./neper/tesr.js";
import { niftiPairWriter, niftiReader, niftiWriter } from "./nifti/nifti.js";
import { nrrdReader, nrrdWriter } from "./nrrd/nrrd.js";
import { npyReader, npyWriter } from "./numpy/npy.js";
import { npzReader, npzWriter } from "./numpy/npz.js";
import { pngReader, pngWriter } from "./png/png.js";
import { angReader, angWriter } from "./scans/ang.js";
import { cprReader, crcReader } from "./scans/cpr.js";
import { ctfReader, ctfWriter } from "./scans/ctf.js";
import { tiffReader } from "./tiff/read.js";
import { omeTiffWriter, tiffWriter } from "./tiff/write.js";
import { legacyVtkReader, legacyVtkWriter } from "./vtk/legacy.js";
import { pvdReader, pvdWriter } from "./vtk/pvd.js";
import { vtiReader, vtiWriter } from "./vtk/vti.js";

export interface Format {
  /** As its readers give it in `metadata.format`. */
  name: string;
  readers: readonly Reader[];
  /** For each ending of its files the writer, or else the nearest ending that is written. */
  endings: Readonly<Record<string, Writer | string>>;
  /** The ending for a result that has no name of its own. By default it is NRRD's, which holds any grid. */
  usual?: string;
  /** The endings of the files that may name others for their values. */
  headers?: readonly string[];
  /** The endings that the list of a folder leaves out, as files with other endings stand for the same values. */
  unlisted?: readonly string[];
  /** It may hold orientations, and be read as a scan. */
  hasCrystals?: boolean;
  /** It is a folder, which is read and written by chunks. */
  isStore?: boolean;
}

/** A file is recognised by its content, so the formats with the surest marks come first. */
export const FORMATS: readonly Format[] = [
  // A .crc has no mark at all. Its name decides, before its bytes can pass for another's mark.
  {
    name: "CPR",
    readers: [crcReader, cprReader],
    endings: { cpr: "ctf", crc: "ctf" },
    usual: "ctf",
    headers: ["cpr", "crc"],
    unlisted: ["crc"],
    hasCrystals: true,
  },
  { name: "PNG", readers: [pngReader], endings: { png: pngWriter }, usual: "png" },
  { name: "JPEG", readers: [jpegReader], endings: { jpg: "png", jpeg: "png" }, usual: "png" },
  {
    name: "TIFF",
    readers: [tiffReader],
    endings: { tif: tiffWriter, tiff: tiffWriter, "ome.tif": omeTiffWriter, "ome.tiff": omeTiffWriter },
    usual: "tif",
  },
  {
    name: "NRRD",
    readers: [nrrdReader],
    endings: { nrrd: nrrdWriter, nhdr: "nrrd", "nrrd.gz": "nrrd" },
    headers: ["nhdr"],
  },
  { name: "NPY", readers: [npyReader], endings: { npy: npyWriter }, usual: "npy" },
  { name: "NPZ", readers: [npzReader], endings: { npz: npzWriter }, usual: "npz" },
  { name: "DREAM.3D", readers: [dream3dReader], endings: { dream3d: "vti" }, hasCrystals: true },
  { name: "TESR", readers: [tesrReader], endings: { tesr: "vti" }, headers: ["tesr"], hasCrystals: true },
  { name: "CTF", readers: [ctfReader], endings: { ctf: ctfWriter }, usual: "ctf", hasCrystals: true },
  { name: "ANG", readers: [angReader], endings: { ang: angWriter }, usual: "ang", hasCrystals: true },
  { name: "DICOM-SEG", readers: [dicomSegmentationReader], endings: { dcm: "seg.nrrd", "seg.dcm": "seg.nrrd" } },
  {
    name: "VTK",
    readers: [legacyVtkReader, pvdReader, vtiReader],
    endings: { vti: vtiWriter, vtk: legacyVtkWriter, pvd: pvdWriter },
    usual: "vti",
    headers: ["pvd"],
    unlisted: ["pvd"],
  },
  { name: "NIfTI", readers: [niftiReader], endings: { nii: niftiWriter, "nii.gz": niftiWriter }, usual: "nii.gz" },
  {
    name: "Analyze",
    readers: [niftiReader],
    endings: { hdr: niftiPairWriter, img: niftiPairWriter, "hdr.gz": "nii.gz", "img.gz": "nii.gz" },
    usual: "nii.gz",
    headers: ["hdr"],
    unlisted: ["img"],
  },
  {
    name: "MetaImage",
    readers: [metaImageReader],
    endings: { mha: metaImageWriter, mhd: detachedMetaImageWriter },
    usual: "mha",
    headers: ["mhd"],
  },
  { name: "MGH", readers: [mghReader], endings: { mgz: mghWriter, mgh: mghWriter }, usual: "mgz" },
  { name: "OME-Zarr", readers: [], endings: { zarr: "zarr" }, isStore: true },
];

interface FileEnding {
  format: Format;
  ending: string;
  /** The writer, or the nearest ending that is written. */
  written: Writer | string;
}

export const ENDINGS: readonly FileEnding[] = FORMATS.flatMap((format) =>
  Object.entries(format.endings).map(([ending, written]) => ({ format, ending, written })),
);

/** The longest of the endings that a name has, in any case. */
export function endingOf(name: string): FileEnding | undefined {
  const matches = ENDINGS.filter(({ ending }) => name.toLowerCase().endsWith(`.${ending}`));
  return matches.sort((one, other) => other.ending.length - one.ending.length)[0];
}

/** As `endingOf`, for a file that may be gzipped. */
export function innerEndingOf(name: string): FileEnding | undefined {
  return endingOf(name.replace(/\.gz$/i, ""));
}

/** Whether a file of a folder counts among its grids. */
export function namesGrid(name: string): boolean {
  const found = innerEndingOf(name);
  return found !== undefined && !found.format.unlisted?.includes(found.ending);
}

/** A folder that holds one of these is a Zarr store. */
export const ZARR_NODES = ["zarr.json", ".zarray", ".zgroup"];

/** Whether a file may name others for its values. */
export function namesHeader(name: string): boolean {
  const found = innerEndingOf(name);
  return found?.format.headers?.includes(found.ending) ?? false;
}

/** The ending for a result of a file in some format, where nothing names another. */
export function usualEnding(format: string | undefined): string {
  return FORMATS.find(({ name }) => name === format)?.usual ?? "nrrd";
}

/** "A, B or C". */
export function oneOf(words: readonly string[]): string {
  return words.join(", ").replace(/, (?=[^,]*$)/, " or ");
}
