// Fairing the vertices where walls meet each other or the box. src/surface/net/fairing.ts has the method.
import { Floats, Integers } from "../pointer";
import { choose, larger } from "../simd";
import { add, all, between, cross, dot, lastOf, mul, Quads, scaled, spatialPart, sub, withLast } from "./quads";
import { NetLayout, NetVertex, recordsOf, Vertices } from "./records";
import { FairingSettings, planeOf, Term } from "./settings";

/** The `links` of a junction with two neighbours along a line. */
const ON_LINE = -3;

let how = changetype<FairingSettings>(0);
let vertices = changetype<Vertices>(0);
let links = changetype<Integers>(0);
let points = changetype<Quads>(0);
let bends = changetype<Floats>(0);
// For a junction on a line: its tangent and its slide, and its curvature and the mean square of its edges.
let frames = changetype<Quads>(0);
let curvatures = changetype<Quads>(0);

function measure(vertex: i32): void {
  if (vertices[vertex].links !== ON_LINE) return;
  const a = mul(sub(points[vertex], points[links[6 * vertex]]), how.spacing);
  const b = mul(sub(points[links[6 * vertex + 1]], points[vertex]), how.spacing);
  const perChord: f32 = 1 / sqrt<f32>(dot(add(a, b), add(a, b)) + 1e-12);
  frames[vertex] = withLast(scaled(add(a, b), perChord), 0.25 * how.slide * (dot(b, b) - dot(a, a)) * perChord);
  // With t = (a + b) / |a + b| and Δx = (b − a) / 2, t × Δx is a × b / |a + b|.
  curvatures[vertex] = withLast(scaled(cross(a, b), perChord), (dot(a, a) + dot(b, b)) / 2 + 0.1);
}

/** `motion` has the junction's speed, and gets its next point. */
function advance(vertex: i32, anchor: v128, toCells: v128, motion: Quads): void {
  const lines = -1 - i32(vertices[vertex].links);
  const near = links.plus(6 * vertex);
  const here = points[vertex];
  const offset = mul(sub(here, anchor), how.spacing);
  let pull = all(0);
  let around = all(0);
  let pulls: f32 = 0;
  for (let k = 0; k < 6; k++) {
    const other = near[k];
    if (k < lines ? vertices[other].links !== ON_LINE : vertices[other].links <= 0) continue;
    if (k < 2 && lines === 2) {
      // The neighbour may count along the line the other way.
      const sign: f32 = links[6 * other + 1 - k] === vertex ? 1 : -1;
      around = add(around, mul(curvatures[other], withLast(all(sign), 1)));
    } else {
      const edge = mul(sub(points[other], here), how.spacing);
      const frame = spatialPart(frames[other]);
      const height = dot(edge, frame);
      pull = add(pull, k < lines ? sub(edge, scaled(frame, height)) : scaled(frame, height + bends[other]));
      pulls++;
    }
  }
  const frame = lines === 2 ? frames[vertex] : all(0);
  const tangent = spatialPart(frame);
  let force = sub(scaled(pull, how.attraction / larger(pulls, 2)), mul(scaled(offset, how.lineSpring), toCells));
  if (lastOf(around) > 0) {
    const bend = sub(curvatures[vertex], scaled(around, lastOf(curvatures[vertex]) / lastOf(around)));
    force = add(force, scaled(cross(spatialPart(bend), tangent), how.lineStep));
  }
  // A line gathers speed only across itself.
  let speed = add(scaled(motion[0], how.lineMomentum), force);
  speed = sub(speed, scaled(tangent, dot(speed, tangent)));
  const wanted = add(add(offset, speed), scaled(tangent, lastOf(frame)));
  const placed = between(wanted, how.low(anchor), how.high(anchor));
  motion[0] = v128.and(f32x4.eq(wanted, placed), speed);
  motion[1] = spatialPart(add(anchor, mul(placed, toCells)));
  // The rim of a cap reaches no further out than the wall that leads up to it.
  const inner = near[5];
  if (lines !== 2 || vertices[vertex].front !== 0 || vertices[inner].links <= 0) return;
  const foot = choose(f32x4.lt(how.low(anchor), how.high(anchor)), points[inner], motion[1]);
  const beyond = dot(mul(sub(motion[1], foot), how.spacing), frames[inner]);
  if (!(vertices[inner].owner === vertices[vertex].owner ? beyond > 0 : beyond < 0)) return;
  motion[0] = all(0);
  motion[1] = foot;
}

export function fairJunctions(
  layout: Integers,
  settings: Floats,
  verticesBlock: Integers,
  linksBlock: Integers,
  junctions: Integers,
  anchors: Floats,
  pointsBlock: Floats,
  normals: Floats,
  slid: Floats,
  terms: Floats,
  motionsBlock: Floats,
  iterations: f64,
): f64 {
  const count = changetype<NetLayout>(layout).junctions;
  const motions = changetype<Quads>(motionsBlock);
  how = changetype<FairingSettings>(settings);
  vertices = recordsOf<NetVertex>(verticesBlock);
  links = linksBlock;
  points = changetype<Quads>(pointsBlock);
  frames = changetype<Quads>(normals);
  curvatures = changetype<Quads>(slid);
  bends = changetype<Floats>(planeOf(terms, changetype<NetLayout>(layout).vertices, Term.Bend));
  const toCells = how.perSpacing;
  for (let iteration = 0; iteration < iterations; iteration++) {
    for (let at = 0; at < count; at++) measure(junctions[at]);
    for (let at = 0; at < count; at++)
      advance(junctions[at], anchors.load(4 * junctions[at]), toCells, motions.plus(2 * at));
    for (let at = 0; at < count; at++) points[junctions[at]] = motions[2 * at + 1];
  }
  return 0;
}
