import crc32c from "crc-32/crc32c.js";
import { registry } from "zarrita";

const BYTES = 4;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Zarr's codec `crc32c`. zarrita's own cuts the checksum off unread, and so would take a damaged chunk for data. */
export const checksum = {
  kind: "bytes_to_bytes" as const,
  encode(bytes: Uint8Array): Uint8Array {
    const sealed = new Uint8Array(bytes.length + BYTES);
    sealed.set(bytes);
    viewOf(sealed).setInt32(bytes.length, crc32c.buf(bytes), true);
    return sealed;
  },
  decode(sealed: Uint8Array): Uint8Array {
    const bytes = sealed.subarray(0, -BYTES);
    if (sealed.length < BYTES || viewOf(sealed).getInt32(bytes.length, true) !== crc32c.buf(bytes))
      throw new Error("its checksum is wrong");
    return bytes;
  },
  computeEncodedSize: (size: number): number => size + BYTES,
};

interface Decoder {
  decode(bytes: Uint8Array): Promise<Uint8Array>;
}

const loadBlosc = registry.get("blosc") as unknown as () => Promise<{ fromConfig(configuration: unknown): Decoder }>;

/** Blosc trusts the length in its header, and would decode a truncated chunk from whatever lies beyond it in memory. */
async function checkedBlosc(): Promise<unknown> {
  const Blosc = await loadBlosc();
  const fromConfig = (configuration: unknown): Decoder => {
    const codec = Blosc.fromConfig(configuration);
    const decode = codec.decode.bind(codec);
    codec.decode = (bytes) => {
      if (bytes.length < 16 || viewOf(bytes).getUint32(12, true) > bytes.length)
        throw new Error("it is shorter than its header says");
      return decode(bytes);
    };
    return codec;
  };
  return { fromConfig };
}

/** Makes zarrita's codecs refuse the damage that they can know of. */
export function checkChunks(): void {
  registry.set("crc32c", async () => ({ fromConfig: () => checksum }) as never);
  for (const name of ["blosc", "numcodecs.blosc"]) registry.set(name, checkedBlosc as never);
}
