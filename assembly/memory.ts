// The blocks that JavaScript asks for. The heap aligns to 16 bytes and blocks are aligned to 64, so each is cut from
// a larger allocation, whose address is kept in the word before it. The block's size stands before that.

const ALIGNMENT: usize = 64;

export function allocate(bytes: usize): usize {
  const allocation = heap.alloc(bytes + ALIGNMENT);
  const block = (allocation + ALIGNMENT) & ~(ALIGNMENT - 1);
  store<usize>(block - sizeof<usize>(), allocation);
  store<usize>(block - 2 * sizeof<usize>(), bytes);
  memory.fill(block, 0, bytes);
  return block;
}

export function release(block: usize): void {
  heap.free(load<usize>(block - sizeof<usize>()));
}

export function bytesIn(block: usize): usize {
  return load<usize>(block - 2 * sizeof<usize>());
}
