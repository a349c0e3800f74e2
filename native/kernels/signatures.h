// Written by `npm run bindings` from src/kernels/table.ts.
#pragma once

#include "context.h"

namespace mcflow {

struct Kernels {
  double (*convolve)(Context&, Integers, Floats, Floats, Floats, double, double, double);
  double (*scaleModes)(Context&, Integers, Floats, Floats, double, double);
  double (*split)(Context&, Integers, Floats, Integers, Integers, double);
  double (*strip)(Context&, Integers, Integers, Integers, Integers, double);
  double (*within)(Context&, Integers, Floats, Integers, double);
  double (*average)(Context&, Integers, Floats, Floats, Floats, Floats);
  double (*combine)(Context&, Integers, Floats, Floats, Floats, Floats, Floats, double, double, double, double);
  double (*minPlusByTree)(Context&, Integers, Floats, Integers, Floats, Integers, Integers, double, double, double);
  double (*minPlusByOffsets)(Context&, Integers, Integers, Integers, Floats, Integers, Floats, Integers, double, double,
                             double);
  double (*findClosestPoints)(Context&, Integers, Floats, Integers, Integers, Floats);
  double (*measureToQuadrics)(Context&, Integers, Floats, Floats, Integers, Integers, Integers, Integers, Floats,
                              double, double);
  double (*toProfile)(Context&, Integers, Floats, Floats, Floats, double, double);
  double (*fromProfile)(Context&, Integers, Floats, Floats, Floats, double, double, double);
  double (*sampleMedium)(Context&, Integers, Floats, double, Floats, double, Floats, double, Floats, double, Floats,
                         double, double, Floats, Floats, Floats);
  double (*weightedStage)(Context&, Integers, Floats, Floats, double, Floats, Floats, double, Floats, double, double,
                          double);
  double (*selectPhase)(Context&, Integers, Integers, Floats, Floats);
  double (*leakyRamp)(Context&, Integers, Floats, Floats, double, double);
  double (*score)(Context&, Integers, Floats, Floats, Integers, Floats, Integers);
  double (*surveyTiles)(Context&, Integers, Integers, Integers, Integers, Floats, Floats, Floats, Floats);
  double (*boundPhases)(Context&, Integers, Integers, Integers, Integers, Integers);
  double (*advancePhases)(Context&, Integers, Integers, Integers, Integers, Integers, Floats, Floats, Floats, Floats,
                          Integers, Integers);
  double (*copyChunks)(Context&, Integers, Integers, Integers);
  double (*blurAxis)(Context&, Floats, Floats, double, double, double, double);
  double (*distanceToEdge)(Context&, Integers, Integers, Floats, double, double);
  double (*spreadSites)(Context&, Integers, Integers, Integers, double);
  double (*distanceToLevel)(Context&, Integers, Integers, Integers, Integers, Floats, double, double, double, double);
  double (*measureShape)(Context&, Integers, Integers, Integers, Integers);
  double (*marchCubes)(Context&, Integers, Integers, Integers, Integers, Integers, Floats, Integers);
  double (*countCubes)(Context&, Integers, Integers, Integers, Integers, Integers);
  double (*listCubes)(Context&, Integers, Integers, Integers, Integers, Integers, Integers, Integers, Integers);
  double (*countSites)(Context&, Integers, Integers, Integers, Integers, Integers);
  double (*listSites)(Context&, Integers, Integers, Integers, Integers, Integers, Integers, Floats, Integers, Integers,
                      Integers, Integers, Integers);
  double (*weighWalls)(Context&, Integers, Floats, Integers, Integers, Floats, Floats, Floats, Floats, Floats, Floats);
  double (*restoreVolumes)(Context&, Integers, Floats, Integers, Integers, Integers, Floats, Floats, Floats, Floats,
                           Floats, double, Floats, Integers);
  double (*relaxWalls)(Context&, Integers, Floats, Integers, Floats, double);
  double (*moveWalls)(Context&, Integers, Floats, Integers, Floats, Floats, Floats, Floats, Floats);
  double (*fairJunctions)(Context&, Integers, Floats, Integers, Integers, Integers, Floats, Floats, Floats, Floats,
                          Floats, Floats, double);
  double (*separateCrowds)(Context&, Integers, Integers, Integers, Integers, Floats, Floats, Floats, Floats, Integers,
                           Integers, double);
  double (*cutFaces)(Context&, Integers, Integers, Integers, Integers, Floats, Floats, Floats, Floats, Integers,
                     Integers, Integers, Integers);
  double (*listSimplices)(Context&, Integers, Integers, Integers, Integers, Floats, Floats, Floats, Floats, Integers,
                          Integers, Integers, Integers, double, Floats, Integers, Integers);
  double (*countRegions)(Context&, double, Integers, double, Integers);
  double (*splitRegions)(Context&, double, Floats, double, Integers, Integers, double, Integers, Floats, Integers);
};

// clang-format off
#define MCFLOW_KERNELS(X) \
  X(convolve) \
  X(scaleModes) \
  X(split) \
  X(strip) \
  X(within) \
  X(average) \
  X(combine) \
  X(minPlusByTree) \
  X(minPlusByOffsets) \
  X(findClosestPoints) \
  X(measureToQuadrics) \
  X(toProfile) \
  X(fromProfile) \
  X(sampleMedium) \
  X(weightedStage) \
  X(selectPhase) \
  X(leakyRamp) \
  X(score) \
  X(surveyTiles) \
  X(boundPhases) \
  X(advancePhases) \
  X(copyChunks) \
  X(blurAxis) \
  X(distanceToEdge) \
  X(spreadSites) \
  X(distanceToLevel) \
  X(measureShape) \
  X(marchCubes) \
  X(countCubes) \
  X(listCubes) \
  X(countSites) \
  X(listSites) \
  X(weighWalls) \
  X(restoreVolumes) \
  X(relaxWalls) \
  X(moveWalls) \
  X(fairJunctions) \
  X(separateCrowds) \
  X(cutFaces) \
  X(listSimplices) \
  X(countRegions) \
  X(splitRegions)
// clang-format on

}  // namespace mcflow
