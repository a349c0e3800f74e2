/** The surfaces before and after, in two canvases that share one camera. */
import * as three from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { colourOf } from "../../render/bodies.js";
import { BACKGROUND_COLOUR } from "../../render/colours.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { byId } from "./dom.js";
import { isSame, type Segment } from "./input.js";

const FIELD_OF_VIEW = 25;
const KEY_TURN = Math.PI / 18;
const KEY_ZOOM = 1.15;

/** For each key: the turn about the vertical, the tilt, and the zoom. */
const KEYS: Record<string, [number, number, number]> = {
  ArrowLeft: [KEY_TURN, 0, 1],
  ArrowRight: [-KEY_TURN, 0, 1],
  ArrowUp: [0, KEY_TURN, 1],
  ArrowDown: [0, -KEY_TURN, 1],
  "+": [0, 0, 1 / KEY_ZOOM],
  "=": [0, 0, 1 / KEY_ZOOM],
  "-": [0, 0, KEY_ZOOM],
};

const camera = new three.PerspectiveCamera(FIELD_OF_VIEW);
camera.up.set(0, 0, 1);
const target = new three.Vector3();

/** The label that is shown by itself. */
let chosen: Segment | undefined;
/** The radius of the ball that the camera was set to show. */
let fitted = 0;

class Pane {
  private readonly renderer: three.WebGLRenderer;
  private readonly scene = new three.Scene();
  private readonly lamp = new three.DirectionalLight(0xffffff, 2.1);
  private meshes: three.Mesh<three.BufferGeometry, three.Material>[] = [];

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new three.WebGLRenderer({ canvas, antialias: true });
    this.renderer.setClearColor(BACKGROUND_COLOUR);
    this.scene.add(new three.AmbientLight(0xffffff, 0.75), this.lamp);
    const controls = Object.assign(new OrbitControls(camera, canvas), { target, enableZoom: false });
    controls.addEventListener("change", redraw);
    // The wheel scrolls the page until a canvas is chosen.
    canvas.onfocus = canvas.onblur = ({ type }) => (controls.enableZoom = type === "focus");
    canvas.onpointerdown = () => canvas.focus({ preventScroll: true });
    canvas.onkeydown = (event) => {
      if (!Object.hasOwn(KEYS, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      orbit(...KEYS[event.key]);
    };
    new ResizeObserver(redraw).observe(canvas);
  }

  /** Without surfaces, it says that they are being made. */
  show(bodies: readonly Segment<Mesh>[] | undefined): void {
    (this.canvas.parentElement as HTMLElement).ariaBusy = String(!bodies);
    for (const { geometry, material } of this.meshes) for (const held of [geometry, material]) held.dispose();
    this.scene.remove(...this.meshes);
    this.meshes = (bodies ?? []).map((body) => {
      const geometry = new three.BufferGeometry();
      geometry.setAttribute("position", new three.BufferAttribute(body.shape.vertices, 3));
      geometry.setIndex(new three.BufferAttribute(body.shape.triangles, 1));
      geometry.computeVertexNormals();
      const mesh = new three.Mesh(geometry, new three.MeshPhongMaterial({ color: colourOf(body), shininess: 40 }));
      return Object.assign(mesh, { userData: body });
    });
    for (const mesh of this.meshes) this.scene.add(mesh);
    redraw();
  }

  private isShown({ userData }: three.Mesh): boolean {
    return chosen === undefined || isSame(userData as Segment, chosen);
  }

  /** The least ball about the middle of their box that holds the surfaces on show. */
  bounds(): three.Sphere {
    const meshes = this.meshes.filter((mesh) => this.isShown(mesh));
    const box = meshes.reduce((all, mesh) => all.expandByObject(mesh), new three.Box3());
    const [ball, vertex] = [new three.Sphere(box.getCenter(new three.Vector3()), 0), new three.Vector3()];
    for (const { position } of meshes.map(({ geometry }) => geometry.attributes)) {
      for (let index = 0; index < position.count; index++) {
        ball.radius = Math.max(ball.radius, vertex.fromBufferAttribute(position, index).distanceTo(ball.center));
      }
    }
    return ball;
  }

  render(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (width === 0) return;
    this.renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    camera.aspect = width / height;
    camera.zoom = Math.min(1, camera.aspect);
    camera.updateProjectionMatrix();
    for (const mesh of this.meshes) mesh.visible = this.isShown(mesh);
    this.lamp.position.set(-0.4, 0.6, 1).applyQuaternion(camera.quaternion);
    this.renderer.render(this.scene, camera);
  }
}

let panes: Pane[] | undefined;
let isDue = false;

/** Nothing is drawn while nothing changes. */
function redraw(): void {
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    for (const pane of panes ?? []) pane.render();
  });
}

function orbit(turn: number, tilt: number, zoom: number): void {
  const { x, y, z } = camera.position.sub(target);
  const place = new three.Spherical().setFromCartesianCoords(y, z, x);
  const moved = new three.Vector3().setFromSpherical(
    place.set(place.radius * zoom, place.phi + tilt, place.theta + turn).makeSafe(),
  );
  camera.position.set(moved.z, moved.x, moved.y).add(target);
  camera.lookAt(target);
  redraw();
}

/** Empties both canvases, and looks from the front, if the frame says where that is. Returns whether they can be drawn in. */
export function clearSurfaces(space?: string): boolean {
  try {
    panes ??= ["surface-before", "surface-after"].map((id) => new Pane(byId<HTMLCanvasElement>(id)));
  } catch {
    panes = [];
    byId("surfaces").textContent = "This browser has no WebGL, so it shows slices only. The mesh can be downloaded.";
  }
  camera.position.set(0.3, space?.[1] === "A" ? 1 : -1, 0.35).add(target);
  for (const pane of panes) pane.show([]);
  return panes.length > 0;
}

export function showSurfacesBefore(bodies: readonly Segment<Mesh>[] | undefined): void {
  panes?.[0]?.show(bodies);
  showSurfacesOf(chosen);
}

export function showSurfacesAfter(bodies: readonly Segment<Mesh>[] | undefined): void {
  panes?.[1]?.show(bodies);
  if (bodies && (panes?.[1]?.bounds().radius ?? 0) > 1.1 * fitted) showSurfacesOf(chosen);
}

/** Shows one label or all, from the same side, and brings the camera as near as it can be. */
export function showSurfacesOf(segment: Segment | undefined): void {
  chosen = segment;
  const balls = (panes ?? []).map((pane) => pane.bounds()).filter(({ radius }) => radius > 0);
  const { center, radius } = balls.reduce((all, ball) => all.union(ball), new three.Sphere());
  if (radius > 0) {
    fitted = radius;
    const distance = radius / Math.sin((FIELD_OF_VIEW / 360) * Math.PI);
    camera.position.sub(target).setLength(distance).add(target.copy(center));
    Object.assign(camera, { near: distance / 50, far: distance * 50 });
  }
  orbit(0, 0, 1);
}
