// Which cells are inside, which lie near the other side, and which are still in the band; and means of fields.

inline double split(Context& context, const Tiles& tiles, float* u, Mask inside, Mask outside, double zeroIsInside) {
  std::atomic<int> ties{0};
  eachSlot(context, tiles, 0, [&](int slot) {
    uint64_t negative = 0, zero = 0;
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Vec value = load(tileOf(u, slot) + lane);
      negative |= bitsOf(value < 0) << lane, zero |= bitsOf(value == 0) << lane;
    }
    if (zeroIsInside != 0) negative |= zero;
    inside.set(slot, negative & tiles.valid(slot));
    outside.set(slot, ~negative & tiles.valid(slot));
    if (zero & tiles.valid(slot)) ++ties;
  });
  return ties;
}

// Morphology on masks, a whole tile in each shift.
struct Dilation {
  const Tiles& tiles;
  int first = 0, last = tiles.count;  // the slots to write; `ball` needs all

  // to = base ∪ (from, moved one cell each way along an axis). `to` may be `base`.
  void grow(Mask from, int axis, Mask base, Mask to) const {
    const int stride = tiles.stride[axis], extent = tiles.extent[axis];
    const uint64_t face = tiles.face(axis), back = face << (extent - 1) * stride;
    for (int slot = first; slot < kFirstSlot; ++slot) to.set(slot, base[slot] | from[slot]);
    for (int slot = std::max(first, kFirstSlot); slot < last; ++slot) {
      const uint64_t own = from[slot];
      uint64_t moved = extent == 1 ? 0 : (own & ~back) << stride | (own & ~face) >> stride;
      const int previous = tiles.previous(slot, axis), next = tiles.next(slot, axis);
      if (previous != kWall) moved |= from[previous] >> (tiles.length(previous, axis) - 1) * stride & face;
      if (next != kWall) moved |= (from[next] & face) << (tiles.length(slot, axis) - 1) * stride;
      to.set(slot, base[slot] | (moved & tiles.valid(slot)));
    }
  }

  // to = from, and the cells that share a face with it.
  void cross(Mask from, Mask to) const {
    for (int k = 0; k < tiles.axes; ++k) grow(from, k, k == 0 ? from : to, to);
  }

  // to = from ⊕ the ball of squared radius `room` in the axes from `axis` on. The ball is a stack of nested slices, so
  // Horner's rule applies: start with the farthest slice, and grow by one cell before adding each nearer one.
  void ball(const Context& context, Mask from, int axis, double room, Mask to, int32_t* spare) const {
    const size_t words = 2 * static_cast<size_t>(tiles.count);
    if (axis == tiles.axes) return static_cast<void>(std::memcpy(to.words, from.words, words * sizeof(int32_t)));
    const double step = tiles.spacing[axis];
    const int farthest = static_cast<int>(std::min<double>(std::sqrt(room) / step, tiles.shape[axis] - 1));
    Mask now = to, before{spare};
    if (farthest % 2) std::swap(now, before);
    for (int t = farthest; t >= 0; --t, std::swap(now, before)) {
      const bool flat = axis + 1 == tiles.axes && t < farthest;
      context.poll();
      if (!flat) ball(context, from, axis + 1, std::max(0.0, room - t * step * t * step), now, spare + words);
      if (t < farthest) grow(before, axis, flat ? from : now, now);
    }
  }
};

inline double strip(Context& context, const Tiles& tiles, Mask side, Mask other, Mask to, double radius) {
  const Dilation dilation{tiles};
  if (radius > 0) {
    int32_t* spare = context.scratch.masks.reserve<int32_t>(2 * static_cast<size_t>(tiles.count) * tiles.axes);
    // The spacing was rounded to float32; a cell at exactly `radius` must still count.
    dilation.ball(context, other, 0, radius * radius * (1 + 1e-6), to, spare);
  } else {
    dilation.cross(other, to);
  }
  for (int slot = 0; slot < tiles.count; ++slot) to.set(slot, to[slot] & side[slot]);
  return 0;
}

inline double within(Context& context, const Tiles& tiles, float* u, Mask to, double width) {
  const float limit = static_cast<float>(width);
  eachSlot(context, tiles, 0, [&](int slot) {
    uint64_t cells = 0;
    for (int lane = 0; lane < kCells; lane += kLanes) {
      cells |= bitsOf(absolute(load(tileOf(u, slot) + lane)) < limit) << lane;
    }
    to.set(slot, cells & tiles.valid(slot));
  });
  return 0;
}

inline double average(Context& context, const Tiles& tiles, float* plus, float* minus, float* u, float* to) {
  const float rounding = 1e-5f * tiles.coarsest();
  eachSlot(context, tiles, kFirstSlot, [&](int slot) {
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Vec old = load(tileOf(u, slot) + lane);
      const Vec mean = (load(tileOf(plus, slot) + lane) + load(tileOf(minus, slot) + lane)) * 0.5f;
      const Ints slipped = ((mean < 0) ^ (old < 0)) & (absolute(mean - old) < rounding);
      store(tileOf(to, slot) + lane, slipped ? old : mean);
    }
  });
  return 0;
}

inline double combine(Context& context, const Tiles& tiles, float* a, float* b, float* c, float* d, float* to,
                      double wb, double wc, double wd, double width) {
  eachSlot(context, tiles, kFirstSlot, [&](int slot) {
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Vec base = load(tileOf(a, slot) + lane);
      const auto part = [&](double weight, float* u) { return float(weight) * (load(tileOf(u, slot) + lane) - base); };
      store(tileOf(to, slot) + lane, clamped(base + (part(wb, b) + part(wc, c) + part(wd, d)), float(width)));
    }
  });
  return 0;
}
