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
       Floats mobility, double hasForcing, Floats forcing, double vertices, Floats law, double step, double fastest,
       Floats diffusivity, Floats speed, Floats mobilities) {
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
                          hasForcing, forcing.data, vertices, law.data, step, fastest, diffusivity.data, speed.data,
                          mobilities.data);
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
    [](Context& context, Integers layout, Integers before, Integers here, Integers after, Floats settings,
       Floats traits, Floats paces, Floats findings) {
      requireLength(layout, 32 + 8 * at(layout, 0), "surveyTiles: layout is too short");
      requireLength(before, slabLength(layout, 0), "surveyTiles: before is too short");
      requireLength(here, slabLength(layout, 1), "surveyTiles: here is too short");
      requireLength(after, slabLength(layout, 2), "surveyTiles: after is too short");
      requireLength(settings, 5, "surveyTiles: settings is too short");
      requireLength(traits, 4 * at(layout, 2), "surveyTiles: traits is too short");
      requireLength(paces, at(layout, 15) * (slabLength(layout, 1) / 6 + 16), "surveyTiles: paces is too short");
      requireLength(findings, 4 * at(layout, 0), "surveyTiles: findings is too short");
      return surveyTiles(context, layout.data, before.data, here.data, after.data, settings.data, traits.data,
                         paces.data, findings.data);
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
       Floats settings, Floats traits, Floats pairs, Floats paces, Integers to, Integers counts) {
      requireLength(layout, 32 + 8 * at(layout, 0), "advancePhases: layout is too short");
      requireLength(before, slabLength(layout, 0), "advancePhases: before is too short");
      requireLength(here, slabLength(layout, 1), "advancePhases: here is too short");
      requireLength(after, slabLength(layout, 2), "advancePhases: after is too short");
      requireLength(boxes, 10 * at(layout, 0) * at(layout, 1), "advancePhases: boxes is too short");
      requireLength(settings, 28 + 2 * (at(layout, 8) + at(layout, 9) + at(layout, 10)),
                    "advancePhases: settings is too short");
      requireLength(traits, 4 * at(layout, 2), "advancePhases: traits is too short");
      requireLength(pairs, 4 * at(layout, 3), "advancePhases: pairs is too short");
      requireLength(paces, at(layout, 15) * (slabLength(layout, 1) / 6 + 16), "advancePhases: paces is too short");
      requireLength(to, slabLength(layout, 1), "advancePhases: to is too short");
      requireLength(counts, at(layout, 2), "advancePhases: counts is too short");
      return advancePhases(context, layout.data, before.data, here.data, after.data, boxes.data, settings.data,
                           traits.data, pairs.data, paces.data, to.data, counts.data);
    },
    [](Context& context, Integers layout, Integers from, Integers to) {
      requireLength(layout, 32 + 8 * at(layout, 0), "copyChunks: layout is too short");
      requireLength(from, slabLength(layout, 1), "copyChunks: from is too short");
      requireLength(to, slabLength(layout, 1), "copyChunks: to is too short");
      return copyChunks(context, layout.data, from.data, to.data);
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
    [](Context& context, Integers layout, Integers runRows, Integers starts, Integers phases, Integers rows) {
      requireLength(layout, 13, "countCubes: layout is too short");
      requireLength(runRows, at(layout, 1) * at(layout, 2) + 1, "countCubes: runRows is too short");
      requireLength(starts, at(runRows, at(layout, 1) * at(layout, 2)) + 1, "countCubes: starts is too short");
      requireLength(phases, at(runRows, at(layout, 1) * at(layout, 2)), "countCubes: phases is too short");
      requireLength(rows, 6 * (at(layout, 4) + 1), "countCubes: rows is too short");
      return countCubes(context, layout.data, runRows.data, starts.data, phases.data, rows.data);
    },
    [](Context& context, Integers layout, Integers runRows, Integers starts, Integers phases, Integers rows,
       Integers cases, Integers cubes, Integers hasGaps) {
      requireLength(layout, 13, "listCubes: layout is too short");
      requireLength(runRows, at(layout, 1) * at(layout, 2) + 1, "listCubes: runRows is too short");
      requireLength(starts, at(runRows, at(layout, 1) * at(layout, 2)) + 1, "listCubes: starts is too short");
      requireLength(phases, at(runRows, at(layout, 1) * at(layout, 2)), "listCubes: phases is too short");
      requireLength(rows, 6 * (at(layout, 4) + 1), "listCubes: rows is too short");
      requireLength(cases, 256, "listCubes: cases is too short");
      requireLength(cubes, 20 * at(layout, 5), "listCubes: cubes is too short");
      requireLength(hasGaps, 1, "listCubes: hasGaps is too short");
      return listCubes(context, layout.data, runRows.data, starts.data, phases.data, rows.data, cases.data, cubes.data,
                       hasGaps.data);
    },
    [](Context& context, Integers layout, Integers rows, Integers cases, Integers cubes, Integers hasGaps) {
      requireLength(layout, 13, "countSites: layout is too short");
      requireLength(rows, 6 * (at(layout, 4) + 1), "countSites: rows is too short");
      requireLength(cases, 256, "countSites: cases is too short");
      requireLength(cubes, 20 * at(layout, 5), "countSites: cubes is too short");
      requireLength(hasGaps, 1, "countSites: hasGaps is too short");
      return countSites(context, layout.data, rows.data, cases.data, cubes.data, hasGaps.data);
    },
    [](Context& context, Integers layout, Integers rows, Integers cases, Integers cubes, Integers hasGaps,
       Integers vertices, Floats anchors, Integers links, Integers junctions, Integers faces, Integers corners,
       Integers crowds) {
      requireLength(layout, 13, "listSites: layout is too short");
      requireLength(rows, 6 * (at(layout, 4) + 1), "listSites: rows is too short");
      requireLength(cases, 256, "listSites: cases is too short");
      requireLength(cubes, 20 * at(layout, 5), "listSites: cubes is too short");
      requireLength(hasGaps, 1, "listSites: hasGaps is too short");
      requireLength(vertices, 4 * (at(layout, 6) + 4), "listSites: vertices is too short");
      requireLength(anchors, 4 * (at(layout, 6) + 3), "listSites: anchors is too short");
      requireLength(links, 6 * (at(layout, 6) + 3), "listSites: links is too short");
      requireLength(junctions, at(layout, 9), "listSites: junctions is too short");
      requireLength(faces, 4 * (at(layout, 7) + 1), "listSites: faces is too short");
      requireLength(corners, at(layout, 8), "listSites: corners is too short");
      requireLength(crowds, 25 * at(layout, 10), "listSites: crowds is too short");
      return listSites(context, layout.data, rows.data, cases.data, cubes.data, hasGaps.data, vertices.data,
                       anchors.data, links.data, junctions.data, faces.data, corners.data, crowds.data);
    },
    [](Context& context, Integers layout, Floats settings, Integers vertices, Integers links, Floats anchors,
       Floats points, Floats normals, Floats slid, Floats samples, Floats terms) {
      requireLength(layout, 13, "weighWalls: layout is too short");
      requireLength(settings, 23, "weighWalls: settings is too short");
      requireLength(vertices, 4 * (at(layout, 6) + 4), "weighWalls: vertices is too short");
      requireLength(links, 6 * (at(layout, 6) + 3), "weighWalls: links is too short");
      requireLength(anchors, 4 * (at(layout, 6) + 3), "weighWalls: anchors is too short");
      requireLength(points, 4 * (at(layout, 6) + 3), "weighWalls: points is too short");
      requireLength(normals, 4 * (at(layout, 6) + 3), "weighWalls: normals is too short");
      requireLength(slid, 4 * (at(layout, 6) + 3), "weighWalls: slid is too short");
      requireLength(samples, 4 * (at(layout, 6) + 3), "weighWalls: samples is too short");
      requireLength(terms, 11 * (at(layout, 6) + 3), "weighWalls: terms is too short");
      return weighWalls(context, layout.data, settings.data, vertices.data, links.data, anchors.data, points.data,
                        normals.data, slid.data, samples.data, terms.data);
    },
    [](Context& context, Integers layout, Floats settings, Integers vertices, Integers faces, Integers corners,
       Floats anchors, Floats points, Floats normals, Floats slid, Floats terms, double phaseCount, Floats cells,
       Integers sums) {
      requireLength(layout, 13, "restoreVolumes: layout is too short");
      requireLength(settings, 23, "restoreVolumes: settings is too short");
      requireLength(vertices, 4 * (at(layout, 6) + 4), "restoreVolumes: vertices is too short");
      requireLength(faces, 4 * (at(layout, 7) + 1), "restoreVolumes: faces is too short");
      requireLength(corners, at(layout, 8), "restoreVolumes: corners is too short");
      requireLength(anchors, 4 * (at(layout, 6) + 3), "restoreVolumes: anchors is too short");
      requireLength(points, 4 * (at(layout, 6) + 3), "restoreVolumes: points is too short");
      requireLength(normals, 4 * (at(layout, 6) + 3), "restoreVolumes: normals is too short");
      requireLength(slid, 4 * (at(layout, 6) + 3), "restoreVolumes: slid is too short");
      requireLength(terms, 11 * (at(layout, 6) + 3), "restoreVolumes: terms is too short");
      requireLength(cells, phaseCount, "restoreVolumes: cells is too short");
      requireLength(sums, 48 * phaseCount, "restoreVolumes: sums is too short");
      return restoreVolumes(context, layout.data, settings.data, vertices.data, faces.data, corners.data, anchors.data,
                            points.data, normals.data, slid.data, terms.data, phaseCount, cells.data, sums.data);
    },
    [](Context& context, Integers layout, Floats settings, Integers links, Floats terms, double iterations) {
      requireLength(layout, 13, "relaxWalls: layout is too short");
      requireLength(settings, 23, "relaxWalls: settings is too short");
      requireLength(links, 6 * (at(layout, 6) + 3), "relaxWalls: links is too short");
      requireLength(terms, 11 * (at(layout, 6) + 3), "relaxWalls: terms is too short");
      return relaxWalls(context, layout.data, settings.data, links.data, terms.data, iterations);
    },
    [](Context& context, Integers layout, Floats settings, Integers vertices, Floats anchors, Floats points,
       Floats normals, Floats slid, Floats terms) {
      requireLength(layout, 13, "moveWalls: layout is too short");
      requireLength(settings, 23, "moveWalls: settings is too short");
      requireLength(vertices, 4 * (at(layout, 6) + 4), "moveWalls: vertices is too short");
      requireLength(anchors, 4 * (at(layout, 6) + 3), "moveWalls: anchors is too short");
      requireLength(points, 4 * (at(layout, 6) + 3), "moveWalls: points is too short");
      requireLength(normals, 4 * (at(layout, 6) + 3), "moveWalls: normals is too short");
      requireLength(slid, 4 * (at(layout, 6) + 3), "moveWalls: slid is too short");
      requireLength(terms, 11 * (at(layout, 6) + 3), "moveWalls: terms is too short");
      return moveWalls(context, layout.data, settings.data, vertices.data, anchors.data, points.data, normals.data,
                       slid.data, terms.data);
    },
    [](Context& context, Integers layout, Floats settings, Integers vertices, Integers links, Integers junctions,
       Floats anchors, Floats points, Floats normals, Floats slid, Floats terms, Floats motions, double iterations) {
      requireLength(layout, 13, "fairJunctions: layout is too short");
      requireLength(settings, 23, "fairJunctions: settings is too short");
      requireLength(vertices, 4 * (at(layout, 6) + 4), "fairJunctions: vertices is too short");
      requireLength(links, 6 * (at(layout, 6) + 3), "fairJunctions: links is too short");
      requireLength(junctions, at(layout, 9), "fairJunctions: junctions is too short");
      requireLength(anchors, 4 * (at(layout, 6) + 3), "fairJunctions: anchors is too short");
      requireLength(points, 4 * (at(layout, 6) + 3), "fairJunctions: points is too short");
      requireLength(normals, 4 * (at(layout, 6) + 3), "fairJunctions: normals is too short");
      requireLength(slid, 4 * (at(layout, 6) + 3), "fairJunctions: slid is too short");
      requireLength(terms, 11 * (at(layout, 6) + 3), "fairJunctions: terms is too short");
      requireLength(motions, 8 * at(layout, 9), "fairJunctions: motions is too short");
      return fairJunctions(context, layout.data, settings.data, vertices.data, links.data, junctions.data, anchors.data,
                           points.data, normals.data, slid.data, terms.data, motions.data, iterations);
    },
    [](Context& context, Integers layout, Integers vertices, Integers faces, Integers corners, Floats anchors,
       Floats points, Floats normals, Floats frame, Integers crowds, Integers changed, double pass) {
      requireLength(layout, 13, "separateCrowds: layout is too short");
      requireLength(vertices, 4 * (at(layout, 6) + 4), "separateCrowds: vertices is too short");
      requireLength(faces, 4 * (at(layout, 7) + 1), "separateCrowds: faces is too short");
      requireLength(corners, at(layout, 8), "separateCrowds: corners is too short");
      requireLength(anchors, 4 * (at(layout, 6) + 3), "separateCrowds: anchors is too short");
      requireLength(points, 4 * (at(layout, 6) + 3), "separateCrowds: points is too short");
      requireLength(normals, 4 * (at(layout, 6) + 3), "separateCrowds: normals is too short");
      requireLength(frame, 28, "separateCrowds: frame is too short");
      requireLength(crowds, 25 * at(layout, 10), "separateCrowds: crowds is too short");
      requireLength(changed, at(layout, 6), "separateCrowds: changed is too short");
      return separateCrowds(context, layout.data, vertices.data, faces.data, corners.data, anchors.data, points.data,
                            normals.data, frame.data, crowds.data, changed.data, pass);
    },
    [](Context& context, Integers layout, Integers vertices, Integers faces, Integers corners, Floats anchors,
       Floats points, Floats normals, Floats frame, Integers regions, Integers cuts, Integers numbers,
       Integers batches) {
      requireLength(layout, 13, "cutFaces: layout is too short");
      requireLength(vertices, 4 * (at(layout, 6) + 4), "cutFaces: vertices is too short");
      requireLength(faces, 4 * (at(layout, 7) + 1), "cutFaces: faces is too short");
      requireLength(corners, at(layout, 8), "cutFaces: corners is too short");
      requireLength(anchors, 4 * (at(layout, 6) + 3), "cutFaces: anchors is too short");
      requireLength(points, 4 * (at(layout, 6) + 3), "cutFaces: points is too short");
      requireLength(normals, 4 * (at(layout, 6) + 3), "cutFaces: normals is too short");
      requireLength(frame, 28, "cutFaces: frame is too short");
      requireLength(regions, 1, "cutFaces: regions is too short");
      requireLength(cuts, at(layout, 7), "cutFaces: cuts is too short");
      requireLength(numbers, at(layout, 6) + 1, "cutFaces: numbers is too short");
      requireLength(batches, at(layout, 7) / 512 + 4, "cutFaces: batches is too short");
      return cutFaces(context, layout.data, vertices.data, faces.data, corners.data, anchors.data, points.data,
                      normals.data, frame.data, regions.data, cuts.data, numbers.data, batches.data);
    },
    [](Context& context, Integers layout, Integers vertices, Integers faces, Integers corners, Floats anchors,
       Floats points, Floats normals, Floats frame, Integers regions, Integers cuts, Integers numbers, Integers batches,
       double mirrors, Floats placed, Integers simplices, Integers sides) {
      requireLength(layout, 13, "listSimplices: layout is too short");
      requireLength(vertices, 4 * (at(layout, 6) + 4), "listSimplices: vertices is too short");
      requireLength(faces, 4 * (at(layout, 7) + 1), "listSimplices: faces is too short");
      requireLength(corners, at(layout, 8), "listSimplices: corners is too short");
      requireLength(anchors, 4 * (at(layout, 6) + 3), "listSimplices: anchors is too short");
      requireLength(points, 4 * (at(layout, 6) + 3), "listSimplices: points is too short");
      requireLength(normals, 4 * (at(layout, 6) + 3), "listSimplices: normals is too short");
      requireLength(frame, 28, "listSimplices: frame is too short");
      requireLength(regions, 1, "listSimplices: regions is too short");
      requireLength(cuts, at(layout, 7), "listSimplices: cuts is too short");
      requireLength(numbers, at(layout, 6) + 1, "listSimplices: numbers is too short");
      requireLength(batches, at(layout, 7) / 512 + 4, "listSimplices: batches is too short");
      requireLength(placed, 3 * at(layout, 11), "listSimplices: placed is too short");
      requireLength(simplices, at(layout, 3) * at(layout, 12), "listSimplices: simplices is too short");
      requireLength(sides, 2 * at(layout, 12), "listSimplices: sides is too short");
      return listSimplices(context, layout.data, vertices.data, faces.data, corners.data, anchors.data, points.data,
                           normals.data, frame.data, regions.data, cuts.data, numbers.data, batches.data, mirrors,
                           placed.data, simplices.data, sides.data);
    },
    [](Context& context, double triangleCount, Integers sides, double regionCount, Integers starts) {
      requireLength(sides, 2 * triangleCount, "countRegions: sides is too short");
      requireLength(starts, 2 * regionCount + 2, "countRegions: starts is too short");
      return countRegions(context, triangleCount, sides.data, regionCount, starts.data);
    },
    [](Context& context, double vertexCount, Floats vertices, double triangleCount, Integers triangles, Integers sides,
       double regionCount, Integers starts, Floats points, Integers corners) {
      requireLength(vertices, 3 * vertexCount, "splitRegions: vertices is too short");
      requireLength(triangles, 3 * triangleCount, "splitRegions: triangles is too short");
      requireLength(sides, 2 * triangleCount, "splitRegions: sides is too short");
      requireLength(starts, 2 * regionCount + 2, "splitRegions: starts is too short");
      requireLength(points, 3 * at(starts, 2 * regionCount), "splitRegions: points is too short");
      requireLength(corners, 3 * at(starts, 2 * regionCount), "splitRegions: corners is too short");
      return splitRegions(context, vertexCount, vertices.data, triangleCount, triangles.data, sides.data, regionCount,
                          starts.data, points.data, corners.data);
    },
};
