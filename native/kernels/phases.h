// Between a partition, which covers the box, and its phases, each of which is a layer of tiles around its boundary.

inline double selectPhase(Context& context, const Tiles& tiles, int32_t* phase, float* margin, float* u) {
  eachSlot(context, tiles, kFirstSlot, [&](int slot) {
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Ints own = load<Ints>(tileOf(phase, tiles.index(slot)) + lane) == tiles.layer(slot);
      const Vec value = load(tileOf(margin, tiles.index(slot)) + lane);
      store(tileOf(u, slot) + lane, own ? -value : value);
    }
  });
  return 0;
}

inline double leakyRamp(Context& context, const Tiles& tiles, float* from, float* to, double inside, double outside) {
  const Vec below = splat(static_cast<float>(inside)), above = splat(static_cast<float>(outside));
  eachSlot(context, tiles, 0, [&](int slot) {
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Vec value = load(tileOf(from, slot) + lane);
      store(tileOf(to, slot) + lane, value * (value < 0 ? below : above));
    }
  });
  return 0;
}

// Of equal scores the lower phase is the challenger, so the order of the layers does not matter.
inline double score(Context& context, const Tiles& tiles, float* u, float* multipliers, int32_t* phase, float* scores,
                    int32_t* challengers) {
  const int threads = threadsFor(context, tiles.count / 4);
  // Layers overlap, so each thread takes its own tiles of the box from all of them.
  const auto share = [&](int task, int) {
    for (int slot = kFirstSlot; slot < tiles.count; ++slot) {
      const int tile = tiles.index(slot), layer = tiles.layer(slot);
      if (threads > 1 && tile / 8 % threads != task) continue;
      float *own = tileOf(scores, 3 * tile), *first = own + kCells, *second = first + kCells;
      for (int lane = 0; lane < kCells; lane += kLanes) {
        const Vec candidate = load(tileOf(u, slot) + lane) - multipliers[layer], leading = load(first + lane);
        const Ints holds = load<Ints>(tileOf(phase, tile) + lane) == layer;
        const Ints challenger = load<Ints>(tileOf(challengers, tile) + lane);
        const Vec challenge = holds ? splat(kInfinity) : candidate;
        const Ints leads = (challenge < leading) | ((challenge == leading) & (layer < challenger));
        store(own + lane, holds ? candidate : load(own + lane));
        store(first + lane, lesser(leading, challenge));
        store(second + lane, lesser(load(second + lane), greater(leading, challenge)));
        store(tileOf(challengers, tile) + lane, leads ? Ints{} + layer : challenger);
      }
    }
  };
  context.pool.run(threads, threads, share);
  return 0;
}
