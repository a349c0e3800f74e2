// The functions by which src/kernels/table.ts says how long a block must be.

template <class T>
inline void requireLength(Span<T> block, double least, const char* what) {
  require(least >= 0 && static_cast<double>(block.size) >= least, what);
}

// Past the end of the block this is infinite, and so fails every check that uses it.
inline double at(Integers block, double index) {
  return index >= 0 && index < static_cast<double>(block.size) ? double(block.data[size_t(index)]) : double(kInfinity);
}

inline double slots(Integers tiles) { return at(tiles, 1); }
inline double tilesLength(Integers tiles) { return 32 + slots(tiles) * (4 + 3 * at(tiles, 0)); }

inline double cellsInBox(Integers tiles) {
  double cells = 1;
  for (int k = 0; k < tiles.data[0]; ++k) cells *= at(tiles, 8 + k);
  return cells;
}

inline double tilesInBox(Integers tiles) {
  double count = 1;
  for (int k = 0; k < tiles.data[0]; ++k) count *= std::ceil(at(tiles, 8 + k) / at(tiles, 16 + k));
  return count;
}

inline double sumOfSides(Integers tiles) {
  double sum = 0;
  for (int k = 0; k < tiles.data[0]; ++k) sum += at(tiles, 8 + k);
  return sum;
}

// One more than the highest layer of any slot.
inline double layers(Integers block) {
  const Tiles tiles(block.data);
  int highest = -1;
  for (int slot = kFirstSlot; slot < tiles.count; ++slot) highest = std::max(highest, tiles.layer(slot));
  return highest + 1;
}

// Six words for each cell of the slab before, at or after the one that is worked on, and a vector to spare.
inline double slabLength(Integers layout, int which) {
  const double across = at(layout, 4) * at(layout, 5) * at(layout, 6) / at(layout, 4 + at(layout, 7));
  return 6 * across * at(layout, 21 + 2 * which) + 16;
}
