// Between a partition, which covers the box, and its phases, each of which is a layer of tiles around its boundary.

// A block with `rows` rows of 64 values for each tile of the box.
template <class T>
inline T* overBox(const Tiles& tiles, Span<T> block, size_t rows = 1) {
  size_t cells = rows * kCells;
  for (int k = 0; k < tiles.axes; ++k) cells *= (tiles.shape[k] + tiles.extent[k] - 1) / tiles.extent[k];
  require(block.size >= cells, "a block does not cover the box");
  return block.data;
}

inline double selectPhase(Context& context, Integers description, Integers phaseBlock, Floats gapBlock, Floats values) {
  const Tiles tiles(description);
  int32_t* phase = overBox(tiles, phaseBlock);
  float *gap = overBox(tiles, gapBlock), *u = tiles.channel(values);
  eachSlot(context, tiles, kFirstSlot, [&](int slot) {
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Ints own = load<Ints>(tileOf(phase, tiles.index(slot)) + lane) == tiles.layer(slot);
      const Vec value = load(tileOf(gap, tiles.index(slot)) + lane);
      store(tileOf(u, slot) + lane, own ? -value : value);
    }
  });
  return 0;
}

inline double hinge(Context& context, Integers description, Floats values, double inside, double outside) {
  const Tiles tiles(description);
  float* u = tiles.channel(values);
  const Vec below = splat(static_cast<float>(inside)), above = splat(static_cast<float>(outside));
  eachSlot(context, tiles, 0, [&](int slot) {
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Vec value = load(tileOf(u, slot) + lane);
      store(tileOf(u, slot) + lane, value * (value < 0 ? below : above));
    }
  });
  return 0;
}

// Of equal bids the lower phase is the rival, so the order of the layers does not matter.
inline double bid(Context& context, Integers description, Floats values, Floats bias, Integers phaseBlock,
                  Floats bidsBlock, Integers rivalBlock) {
  const Tiles tiles(description);
  float *u = tiles.channel(values), *bids = overBox(tiles, bidsBlock, 3);
  int32_t *phase = overBox(tiles, phaseBlock), *rivals = overBox(tiles, rivalBlock);
  const int threads = threadsFor(context, tiles.count / 4);
  // Layers overlap, so each thread takes its own tiles of the box from all of them.
  const auto share = [&](int task, int) {
    for (int slot = kFirstSlot; slot < tiles.count; ++slot) {
      const int tile = tiles.index(slot), layer = tiles.layer(slot);
      if (threads > 1 && tile / 8 % threads != task) continue;
      require(static_cast<size_t>(layer) < bias.size, "a layer has no bias");
      float *own = tileOf(bids, 3 * tile), *first = own + kCells, *second = first + kCells;
      for (int lane = 0; lane < kCells; lane += kLanes) {
        const Vec offered = load(tileOf(u, slot) + lane) - bias.data[layer], leading = load(first + lane);
        const Ints holds = load<Ints>(tileOf(phase, tile) + lane) == layer;
        const Ints rival = load<Ints>(tileOf(rivals, tile) + lane);
        const Vec challenge = holds ? splat(kInfinity) : offered;
        const Ints leads = (challenge < leading) | ((challenge == leading) & (layer < rival));
        store(own + lane, holds ? offered : load(own + lane));
        store(first + lane, lesser(leading, challenge));
        store(second + lane, lesser(load(second + lane), greater(leading, challenge)));
        store(tileOf(rivals, tile) + lane, leads ? Ints{} + layer : rival);
      }
    }
  };
  context.pool.run(threads, threads, share);
  return 0;
}
