import("mcflow").then(({ evolveLabelsSync, voronoi }) => {
  console.log(evolveLabelsSync(voronoi({ shape: [32, 32], grains: 5 }), { time: 2 }).backend);
});
