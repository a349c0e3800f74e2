// The mesh of each region of a joint surface. `starts` has two numbers for each region: its first triangle, and the
// number of its vertices. A closed mesh has no more vertices than triangles, so they start at the same place.

inline double countRegions(Context&, double triangleCount, int32_t* sides, double regionCount, int32_t* starts) {
  const int regions = static_cast<int>(regionCount);
  for (size_t side = 0; side < 2 * static_cast<size_t>(triangleCount); ++side) starts[2 * (sides[side] + 1)] += 1;
  starts[0] = 0;
  for (int region = 0; region < regions; ++region) starts[2 * region + 2] += starts[2 * region];
  return starts[2 * regions];
}

// Each thread keeps a number for every vertex, so they are few.
constexpr int kMostSplitters = 4;

// The regions are shared among the threads in parts of like size.
inline double splitRegions(Context& context, double vertexCount, float* vertices, double triangleCount,
                           int32_t* triangles, int32_t* sides, double regionCount, int32_t* starts, float* points,
                           int32_t* corners) {
  const int regions = static_cast<int>(regionCount), parts = std::min(context.threads, kMostSplitters);
  context.pool.run(parts, parts, [=](int part, int) {
    const auto firstOf = [=](int64_t share) {
      int region = 0;
      while (region < regions && int64_t{starts[2 * region]} * parts < starts[2 * regions] * share) ++region;
      return region;
    };
    const int from = firstOf(part), to = firstOf(part + 1);
    for (size_t side = 0; from < to && side < 2 * static_cast<size_t>(triangleCount); ++side) {
      const int region = sides[side];
      if (region < from || region >= to) continue;
      const int32_t* triangle = triangles + 3 * (side >> 1);
      int32_t* copy = corners + 3 * size_t(starts[2 * region] + starts[2 * region + 1]++);
      copy[0] = triangle[2 * (side & 1)], copy[1] = triangle[1], copy[2] = triangle[2 - 2 * (side & 1)];
    }
    // A vertex's number is 1 + its last place in `points`, so those of earlier regions need not be cleared.
    std::vector<int32_t> numbers(from < to ? static_cast<size_t>(vertexCount) : 0);
    for (int region = from; region < to; ++region) {
      const int first = starts[2 * region], end = starts[2 * region + 2];
      int next = first;
      for (size_t at = 3 * size_t(first); at < 3 * size_t(end); ++at) {
        const int vertex = corners[at];
        if (numbers[vertex] <= first) {
          require(next < end, "splitRegions: a region is not closed");
          std::copy_n(vertices + 3 * size_t(vertex), 3, points + 3 * size_t(next));
          numbers[vertex] = ++next;
        }
        corners[at] = numbers[vertex] - 1 - first;
      }
      starts[2 * region + 1] = next - first;
    }
  });
  return 0;
}
