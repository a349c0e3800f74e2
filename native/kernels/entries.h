// Written by `npm run bindings` from src/kernels/table.ts.

const Kernels kKernels{
    [](Context& context, Integers tiles, Floats from, Floats to, Floats taps, double reach, double axis,
       double accumulate) {
      requireLength(tiles, tilesLength(tiles), "convolve: tiles is too short");
      requireLength(from, 64 * slots(tiles), "convolve: from is too short");
      requireLength(to, 64 * slots(tiles), "convolve: to is too short");
      requireLength(taps, 2 * reach + 1, "convolve: taps is too short");
      return convolve(context, Tiles(tiles.data), from.data, to.data, taps.data, reach, axis, accumulate);
    },
    [](Context& context, Integers tiles, Floats modes, Floats tables, double scale, double resolvent) {
      requireLength(tiles, tilesLength(tiles), "scaleModes: tiles is too short");
      requireLength(modes, cellsInBox(tiles), "scaleModes: modes is too short");
      requireLength(tables, sumOfSides(tiles), "scaleModes: tables is too short");
      return scaleModes(context, Tiles(tiles.data), modes.data, tables.data, scale, resolvent);
    },
    [](Context& context, Integers tiles, Floats u, Integers inside, Integers outside, double zeroIsInside) {
      requireLength(tiles, tilesLength(tiles), "split: tiles is too short");
      requireLength(u, 64 * slots(tiles), "split: u is too short");
      requireLength(inside, 2 * slots(tiles), "split: inside is too short");
      requireLength(outside, 2 * slots(tiles), "split: outside is too short");
      return split(context, Tiles(tiles.data), u.data, Mask{inside.data}, Mask{outside.data}, zeroIsInside);
    },
    [](Context& context, Integers tiles, Integers side, Integers other, Integers to, double radius) {
      requireLength(tiles, tilesLength(tiles), "strip: tiles is too short");
      requireLength(side, 2 * slots(tiles), "strip: side is too short");
      requireLength(other, 2 * slots(tiles), "strip: other is too short");
      requireLength(to, 2 * slots(tiles), "strip: to is too short");
      return strip(context, Tiles(tiles.data), Mask{side.data}, Mask{other.data}, Mask{to.data}, radius);
    },
    [](Context& context, Integers tiles, Floats u, Integers to, double width) {
      requireLength(tiles, tilesLength(tiles), "within: tiles is too short");
      requireLength(u, 64 * slots(tiles), "within: u is too short");
      requireLength(to, 2 * slots(tiles), "within: to is too short");
      return within(context, Tiles(tiles.data), u.data, Mask{to.data}, width);
    },
    [](Context& context, Integers tiles, Floats plus, Floats minus, Floats u, Floats to) {
      requireLength(tiles, tilesLength(tiles), "average: tiles is too short");
      requireLength(plus, 64 * slots(tiles), "average: plus is too short");
      requireLength(minus, 64 * slots(tiles), "average: minus is too short");
      requireLength(u, 64 * slots(tiles), "average: u is too short");
      requireLength(to, 64 * slots(tiles), "average: to is too short");
      return average(context, Tiles(tiles.data), plus.data, minus.data, u.data, to.data);
    },
    [](Context& context, Integers tiles, Floats a, Floats b, Floats c, Floats d, Floats to, double wb, double wc,
       double wd, double width) {
      requireLength(tiles, tilesLength(tiles), "combine: tiles is too short");
      requireLength(a, 64 * slots(tiles), "combine: a is too short");
      requireLength(b, 64 * slots(tiles), "combine: b is too short");
      requireLength(c, 64 * slots(tiles), "combine: c is too short");
      requireLength(d, 64 * slots(tiles), "combine: d is too short");
      requireLength(to, 64 * slots(tiles), "combine: to is too short");
      return combine(context, Tiles(tiles.data), a.data, b.data, c.data, d.data, to.data, wb, wc, wd, width);
    },
    [](Context& context, Integers tiles, Floats from, Integers sources, Floats to, Integers targets, Integers argmins,
       double sign, double band, double track) {
      requireLength(tiles, tilesLength(tiles), "minPlusByTree: tiles is too short");
      requireLength(from, 64 * slots(tiles), "minPlusByTree: from is too short");
      requireLength(sources, 2 * slots(tiles), "minPlusByTree: sources is too short");
      requireLength(to, 64 * slots(tiles), "minPlusByTree: to is too short");
      requireLength(targets, 2 * slots(tiles), "minPlusByTree: targets is too short");
      requireLength(argmins, 64 * slots(tiles) * track, "minPlusByTree: argmins is too short");
      return minPlusByTree(context, Tiles(tiles.data), from.data, Mask{sources.data}, to.data, Mask{targets.data},
                           argmins.data, sign, band, track);
    },
    [](Context& context, Integers tiles, Integers table, Integers places, Floats from, Integers sources, Floats to,
       Integers targets, double sign, double depth, double band) {
      requireLength(tiles, tilesLength(tiles), "minPlusByOffsets: tiles is too short");
      requireLength(table, at(table, 2), "minPlusByOffsets: table is too short");
      requireLength(places, 3 * at(places, 0) + 1, "minPlusByOffsets: places is too short");
      requireLength(from, 64 * slots(tiles), "minPlusByOffsets: from is too short");
      requireLength(sources, 2 * slots(tiles), "minPlusByOffsets: sources is too short");
      requireLength(to, 64 * slots(tiles), "minPlusByOffsets: to is too short");
      requireLength(targets, 2 * slots(tiles), "minPlusByOffsets: targets is too short");
      return minPlusByOffsets(context, Tiles(tiles.data), table.data, places.data, from.data, Mask{sources.data},
                              to.data, Mask{targets.data}, sign, depth, band);
    },
    [](Context& context, Integers tiles, Floats u, Integers boundary, Integers ranks, Floats records) {
      requireLength(tiles, tilesLength(tiles), "findClosestPoints: tiles is too short");
      requireLength(u, 64 * slots(tiles), "findClosestPoints: u is too short");
      requireLength(boundary, 2 * slots(tiles), "findClosestPoints: boundary is too short");
      requireLength(ranks, slots(tiles) + 1, "findClosestPoints: ranks is too short");
      requireLength(records, 16 * at(ranks, slots(tiles)), "findClosestPoints: records is too short");
      return findClosestPoints(context, Tiles(tiles.data), u.data, Mask{boundary.data}, ranks.data, records.data);
    },
    [](Context& context, Integers tiles, Floats u, Floats bounds, Integers argmins, Integers inside, Integers boundary,
       Integers ranks, Floats records, double keep, double band) {
      requireLength(tiles, tilesLength(tiles), "measureToQuadrics: tiles is too short");
      requireLength(u, 64 * slots(tiles), "measureToQuadrics: u is too short");
      requireLength(bounds, 64 * slots(tiles), "measureToQuadrics: bounds is too short");
      requireLength(argmins, 64 * slots(tiles), "measureToQuadrics: argmins is too short");
      requireLength(inside, 2 * slots(tiles), "measureToQuadrics: inside is too short");
      requireLength(boundary, 2 * slots(tiles), "measureToQuadrics: boundary is too short");
      requireLength(ranks, slots(tiles) + 1, "measureToQuadrics: ranks is too short");
      requireLength(records, 16 * at(ranks, slots(tiles)), "measureToQuadrics: records is too short");
      return measureToQuadrics(context, Tiles(tiles.data), u.data, bounds.data, argmins.data, Mask{inside.data},
                               Mask{boundary.data}, ranks.data, records.data, keep, band);
    },
    [](Context& context, Integers tiles, Floats u, Floats to, Floats terms, double scale, double edge) {
      requireLength(tiles, tilesLength(tiles), "toProfile: tiles is too short");
      requireLength(u, 64 * slots(tiles), "toProfile: u is too short");
      requireLength(to, 64 * slots(tiles), "toProfile: to is too short");
      requireLength(terms, 8, "toProfile: terms is too short");
      return toProfile(context, Tiles(tiles.data), u.data, to.data, terms.data, scale, edge);
    },
    [](Context& context, Integers tiles, Floats profile, Floats to, Floats terms, double scale, double edge,
       double width) {
      requireLength(tiles, tilesLength(tiles), "fromProfile: tiles is too short");
      requireLength(profile, 64 * slots(tiles), "fromProfile: profile is too short");
      requireLength(to, 64 * slots(tiles), "fromProfile: to is too short");
      requireLength(terms, 8, "fromProfile: terms is too short");
      return fromProfile(context, Tiles(tiles.data), profile.data, to.data, terms.data, scale, edge, width);
    },
    [](Context& context, Integers tiles, Floats u, double hasTension, Floats tension, double hasMobility,
       Floats mobility, double hasForcing, Floats forcing, double vertices, Floats law, Floats diffusivity,
       Floats speed, Floats mobilities) {
      requireLength(tiles, tilesLength(tiles), "sampleMedium: tiles is too short");
      requireLength(u, 64 * slots(tiles), "sampleMedium: u is too short");
      requireLength(tension, cellsInBox(tiles) * hasTension, "sampleMedium: tension is too short");
      requireLength(mobility, cellsInBox(tiles) * hasMobility, "sampleMedium: mobility is too short");
      requireLength(forcing, cellsInBox(tiles) * hasForcing, "sampleMedium: forcing is too short");
      requireLength(law, 8 + 3 * vertices, "sampleMedium: law is too short");
      requireLength(diffusivity, 64 * slots(tiles), "sampleMedium: diffusivity is too short");
      requireLength(speed, 64 * slots(tiles), "sampleMedium: speed is too short");
      requireLength(mobilities, 64 * slots(tiles), "sampleMedium: mobilities is too short");
      return sampleMedium(context, Tiles(tiles.data), u.data, hasTension, tension.data, hasMobility, mobility.data,
                          hasForcing, forcing.data, vertices, law.data, diffusivity.data, speed.data, mobilities.data);
    },
    [](Context& context, Integers tiles, Floats u, Floats to, double varies, Floats diffusivity, Floats speed,
       double vertices, Floats law, double step, double gain, double width) {
      requireLength(tiles, tilesLength(tiles), "weightedStage: tiles is too short");
      requireLength(u, 64 * slots(tiles), "weightedStage: u is too short");
      requireLength(to, 64 * slots(tiles), "weightedStage: to is too short");
      requireLength(diffusivity, 64 * slots(tiles), "weightedStage: diffusivity is too short");
      requireLength(speed, 64 * slots(tiles), "weightedStage: speed is too short");
      requireLength(law, 8 + 3 * vertices, "weightedStage: law is too short");
      return weightedStage(context, Tiles(tiles.data), u.data, to.data, varies, diffusivity.data, speed.data, vertices,
                           law.data, step, gain, width);
    },
    [](Context& context, Integers tiles, Integers phase, Floats margin, Floats u) {
      requireLength(tiles, tilesLength(tiles), "selectPhase: tiles is too short");
      requireLength(phase, 64 * tilesInBox(tiles), "selectPhase: phase is too short");
      requireLength(margin, 64 * tilesInBox(tiles), "selectPhase: margin is too short");
      requireLength(u, 64 * slots(tiles), "selectPhase: u is too short");
      return selectPhase(context, Tiles(tiles.data), phase.data, margin.data, u.data);
    },
    [](Context& context, Integers tiles, Floats from, Floats to, double inside, double outside) {
      requireLength(tiles, tilesLength(tiles), "leakyRamp: tiles is too short");
      requireLength(from, 64 * slots(tiles), "leakyRamp: from is too short");
      requireLength(to, 64 * slots(tiles), "leakyRamp: to is too short");
      return leakyRamp(context, Tiles(tiles.data), from.data, to.data, inside, outside);
    },
    [](Context& context, Integers tiles, Floats u, Floats multipliers, Integers phase, Floats scores,
       Integers challengers) {
      requireLength(tiles, tilesLength(tiles), "score: tiles is too short");
      requireLength(u, 64 * slots(tiles), "score: u is too short");
      requireLength(multipliers, layers(tiles), "score: multipliers is too short");
      requireLength(phase, 64 * tilesInBox(tiles), "score: phase is too short");
      requireLength(scores, 192 * tilesInBox(tiles), "score: scores is too short");
      requireLength(challengers, 64 * tilesInBox(tiles), "score: challengers is too short");
      return score(context, Tiles(tiles.data), u.data, multipliers.data, phase.data, scores.data, challengers.data);
    },
    [](Context& context, Integers layout, Integers before, Integers here, Integers after, Integers boxes) {
      requireLength(layout, 32 + 8 * at(layout, 0), "boundPhases: layout is too short");
      requireLength(before, slabLength(layout, 0), "boundPhases: before is too short");
      requireLength(here, slabLength(layout, 1), "boundPhases: here is too short");
      requireLength(after, slabLength(layout, 2), "boundPhases: after is too short");
      requireLength(boxes, 10 * at(layout, 0) * at(layout, 1), "boundPhases: boxes is too short");
      return boundPhases(context, layout.data, before.data, here.data, after.data, boxes.data);
    },
    [](Context& context, Integers layout, Integers before, Integers here, Integers after, Integers boxes,
       Floats settings, Floats traits, Floats pairs, Integers to, Integers counts) {
      requireLength(layout, 32 + 8 * at(layout, 0), "advancePhases: layout is too short");
      requireLength(before, slabLength(layout, 0), "advancePhases: before is too short");
      requireLength(here, slabLength(layout, 1), "advancePhases: here is too short");
      requireLength(after, slabLength(layout, 2), "advancePhases: after is too short");
      requireLength(boxes, 10 * at(layout, 0) * at(layout, 1), "advancePhases: boxes is too short");
      requireLength(settings, 23 + 2 * (at(layout, 8) + at(layout, 9) + at(layout, 10)),
                    "advancePhases: settings is too short");
      requireLength(traits, 2 * at(layout, 2), "advancePhases: traits is too short");
      requireLength(pairs, 4 * at(layout, 3), "advancePhases: pairs is too short");
      requireLength(to, slabLength(layout, 1), "advancePhases: to is too short");
      requireLength(counts, at(layout, 2), "advancePhases: counts is too short");
      return advancePhases(context, layout.data, before.data, here.data, after.data, boxes.data, settings.data,
                           traits.data, pairs.data, to.data, counts.data);
    },
    [](Context& context, Floats values, Floats taps, double reach, double slabs, double length, double stride) {
      requireLength(values, slabs * length * stride, "blurAxis: values is too short");
      requireLength(taps, reach + 1, "blurAxis: taps is too short");
      return blurAxis(context, values.data, taps.data, reach, slabs, length, stride);
    },
    [](Context& context, Integers box, Integers ids, Floats to, double band, double hair) {
      requireLength(box, 32, "distanceToEdge: box is too short");
      requireLength(ids, (cellsInBox(box) * at(box, 2)) / 4, "distanceToEdge: ids is too short");
      requireLength(to, cellsInBox(box), "distanceToEdge: to is too short");
      return distanceToEdge(context, box.data, ids.data, to.data, band, hair);
    },
    [](Context& context, Integers box, Integers sites, Integers positions, double count) {
      requireLength(box, 32, "spreadSites: box is too short");
      requireLength(sites, cellsInBox(box), "spreadSites: sites is too short");
      requireLength(positions, 2 * count * at(box, 0), "spreadSites: positions is too short");
      return spreadSites(context, box.data, sites.data, positions.data, count);
    },
    [](Context& context, Integers box, Integers values, Integers flags, Integers sites, Floats to, double level,
       double band, double gap, double hair) {
      requireLength(box, 32, "distanceToLevel: box is too short");
      requireLength(values, (cellsInBox(box) * at(box, 2)) / 4, "distanceToLevel: values is too short");
      requireLength(flags, cellsInBox(box) / 4, "distanceToLevel: flags is too short");
      requireLength(sites, cellsInBox(box), "distanceToLevel: sites is too short");
      requireLength(to, cellsInBox(box), "distanceToLevel: to is too short");
      return distanceToLevel(context, box.data, values.data, flags.data, sites.data, to.data, level, band, gap, hair);
    },
    [](Context& context, Integers box, Integers values, Integers flags, Integers sums) {
      requireLength(box, 32, "measureShape: box is too short");
      requireLength(values, (cellsInBox(box) * at(box, 2)) / 4, "measureShape: values is too short");
      requireLength(flags, cellsInBox(box) / 4, "measureShape: flags is too short");
      requireLength(sums, 4, "measureShape: sums is too short");
      return measureShape(context, box.data, values.data, flags.data, sums.data);
    },
    [](Context& context, Integers box, Integers values, Integers world, Integers cases, Integers counts,
       Floats vertices, Integers triangles) {
      requireLength(box, 32, "marchCubes: box is too short");
      requireLength(values, (cellsInBox(box) * at(box, 2)) / 4, "marchCubes: values is too short");
      requireLength(world, 24, "marchCubes: world is too short");
      requireLength(cases, 4096, "marchCubes: cases is too short");
      requireLength(counts, 2, "marchCubes: counts is too short");
      requireLength(vertices, 3 * at(counts, 0), "marchCubes: vertices is too short");
      requireLength(triangles, at(counts, 1), "marchCubes: triangles is too short");
      return marchCubes(context, box.data, values.data, world.data, cases.data, counts.data, vertices.data,
                        triangles.data);
    },
    [](Context& context, Integers starts, Integers rings, Floats settings, Floats anchors, Floats points,
       Floats normals, Floats spare, Floats terms, double count) {
      requireLength(starts, count + 1, "weighWalls: starts is too short");
      requireLength(rings, at(starts, count), "weighWalls: rings is too short");
      requireLength(settings, 24, "weighWalls: settings is too short");
      requireLength(anchors, 4 * count, "weighWalls: anchors is too short");
      requireLength(points, 4 * count, "weighWalls: points is too short");
      requireLength(normals, 4 * count, "weighWalls: normals is too short");
      requireLength(spare, 4 * count, "weighWalls: spare is too short");
      requireLength(terms, 4 * count, "weighWalls: terms is too short");
      return weighWalls(context, starts.data, rings.data, settings.data, anchors.data, points.data, normals.data,
                        spare.data, terms.data, count);
    },
    [](Context& context, Integers starts, Integers rings, Floats settings, Floats anchors, Floats points,
       Floats normals, Floats spare, Floats terms, double count) {
      requireLength(starts, count + 1, "fairWalls: starts is too short");
      requireLength(rings, at(starts, count), "fairWalls: rings is too short");
      requireLength(settings, 24, "fairWalls: settings is too short");
      requireLength(anchors, 4 * count, "fairWalls: anchors is too short");
      requireLength(points, 4 * count, "fairWalls: points is too short");
      requireLength(normals, 4 * count, "fairWalls: normals is too short");
      requireLength(spare, 4 * count, "fairWalls: spare is too short");
      requireLength(terms, 4 * count, "fairWalls: terms is too short");
      return fairWalls(context, starts.data, rings.data, settings.data, anchors.data, points.data, normals.data,
                       spare.data, terms.data, count);
    },
};
