/** Finds how far a set reaches in each coordinate, given only a test of membership and a hint of its shape. */
import { type Matrix, rowOf } from './matrix';
import { descend, randomBasis, type Scored } from './pattern-search';
import { apply } from './products';
import type { Random } from './random';
import { dot, extent, plus, tabulate } from './vector';

export interface Geometry {
  /** A first guess at the middle of the set. */
  centre: Float64Array;
  /** Its columns are steps of one unit, in which the set is roughly round. `toUnits` is its inverse. */
  axes: Matrix;
  toUnits: Matrix;
  /** A coordinate that gets this far from the centre is unbounded. */
  far: Float64Array;
  /** Long moves, along which the set may run off. */
  escapes: Float64Array[];
}

/** `score` is lower toward the middle of the set, and guides the search from outside. */
type Probe = (point: Float64Array) => { inside: boolean; score: number };

/** For each coordinate, the stretches that the set covers, in order. An unbounded end is infinite; an empty set has none. */
export type Projections = [number, number][][];

const GRID_POINTS = [0, 401, 33, 15];
export const MOST_GRID_DIMENSIONS = GRID_POINTS.length - 1;

function* grid(box: [number, number][], count: number): Generator<{ units: Float64Array; places: number[] }> {
  for (let cell = 0; cell < count ** box.length; cell++) {
    const places = box.map((_, k) => Math.floor(cell / count ** k) % count);
    yield {
      places,
      units: tabulate(box.length, (k) => box[k][0] + ((box[k][1] - box[k][0]) * places[k]) / (count - 1)),
    };
  }
}

/** Directions of one unit for a pattern search, perhaps only those that keep one coordinate fixed. */
function directionsIn({ axes }: Geometry, random: Random, normal?: Float64Array): () => Float64Array[] {
  return () => randomBasis(axes.rows, random, normal).map((unit) => apply(axes, unit));
}

/** The lowest point found from the centre, from the best of a coarse look around, and by hopping on from there. */
export function findMinimum(
  score: (point: Float64Array) => number,
  geometry: Geometry,
  radius: number,
  random: Random,
): Scored {
  const { centre, axes, escapes } = geometry;
  const scored = (point: Float64Array): Scored => ({ point, score: score(point) });
  const near = (point: Float64Array, spread: number): Scored =>
    scored(
      plus(
        point,
        apply(
          axes,
          tabulate(centre.length, () => random.normal()),
        ),
        spread,
      ),
    );
  const lowest = (candidates: Scored[]): Scored =>
    candidates.reduce((best, next) => (next.score < best.score ? next : best));
  const settle = (start: Scored, step: number): Scored =>
    descend(score, start, directionsIn(geometry, random), step, radius / 300);
  const around = (point: Float64Array, spread: number, count: number): Scored =>
    lowest(Array.from({ length: count }, () => near(point, spread)));
  let best = lowest([
    settle(scored(centre), 2 * radius),
    settle(around(centre, 0.3, 40 * centre.length), 4 * radius),
  ]);
  for (const spread of [1, 0.5, 0.25, 0.25, 0.12, 0.06])
    best = lowest([best, settle(around(best.point, spread * radius, 30), (spread * radius) / 2)]);
  return lowest([best, ...escapes.map((escape) => scored(plus(best.point, escape)))]);
}

export class SetSearch {
  /** Every point that was found inside. */
  readonly found: Float64Array[] = [];
  /** For coordinate k, the lowest point at 2k and the highest at 2k + 1. */
  readonly extremes: Float64Array[] = [];
  private gaps: [number, number][][] = [];

  /** `radius` is the set's likely size, in the geometry's units. */
  constructor(
    private readonly probe: Probe,
    private readonly geometry: Geometry,
    private readonly radius: number,
    private readonly random: Random,
  ) {}

  /** Pushes each coordinate outward. With `useGrid`, a grid around the result then looks for what that missed. */
  explore(start: Float64Array, useGrid: boolean): Projections {
    const { geometry, radius } = this;
    const first = descend(
      this.score,
      this.scored(start),
      directionsIn(geometry, this.random),
      2 * radius,
      radius / 50,
    );
    this.tryEscapes(first.point);
    if (useGrid && this.found.length === 0) this.scan([first.point]);
    if (this.found.length === 0) return Array.from(start, () => []);
    // An unbounded set has other extremes far out than near its middle.
    const starts = [this.found[0], ...this.found.filter((point) => this.isFar(point)).slice(0, 2)];
    for (const from of starts) this.eachSide((k, side) => this.push(from, k, side, radius));
    for (const point of [...this.extremes]) this.tryEscapes(point);
    if (useGrid && !this.extremes.some((point) => this.isFar(point))) this.scan(this.found);
    for (let round = 0; round < (useGrid ? 1 : 2); round++) this.eachSide((k, side) => this.polish(k, side));
    return Array.from(start, (_, k) => {
      const ends = [-1, 1].map((side) =>
        this.isUnbounded(k, side) ? side * Infinity : this.extreme(k, side)[k],
      );
      const cuts = (this.gaps[k] ?? []).filter(
        ([from, to]) => !this.found.some((point) => point[k] > from && point[k] < to),
      );
      const edges = [ends[0], ...cuts.flat(), ends[1]];
      return cuts
        .concat([[0, 0]])
        .map((__, piece): [number, number] => [edges[2 * piece], edges[2 * piece + 1]]);
    });
  }

  private readonly score = (point: Float64Array): number => {
    const { inside, score } = this.probe(point);
    if (!inside) return score;
    this.found.push(point);
    for (let k = 0; k < point.length; k++) {
      if (!(this.extremes[2 * k]?.[k] <= point[k])) this.extremes[2 * k] = point;
      if (!(this.extremes[2 * k + 1]?.[k] >= point[k])) this.extremes[2 * k + 1] = point;
    }
    return -Infinity;
  };

  private scored(point: Float64Array): Scored {
    return { point, score: this.score(point) };
  }

  private extreme(k: number, side: number): Float64Array {
    return this.extremes[2 * k + Number(side > 0)];
  }

  private isUnbounded(k: number, side: number): boolean {
    return side * (this.extreme(k, side)[k] - this.geometry.centre[k]) > this.geometry.far[k];
  }

  private isFar(point: Float64Array): boolean {
    return point.some((value, k) => Math.abs(value - this.geometry.centre[k]) > this.geometry.far[k]);
  }

  private eachSide(action: (k: number, side: number) => void): void {
    this.geometry.centre.forEach((_, k) =>
      [-1, 1].forEach((side) => this.isUnbounded(k, side) || action(k, side)),
    );
  }

  private tryEscapes(from: Float64Array): void {
    if (!this.isFar(from)) for (const escape of this.geometry.escapes) this.score(plus(from, escape));
  }

  /** The unit vector along which coordinate k rises fastest, and the set's width so far along it. */
  private bearing(k: number): { normal: Float64Array; width: number } {
    const row = rowOf(this.geometry.axes, k);
    const length = Math.sqrt(dot(row, row));
    const width = (this.extreme(k, 1)[k] - this.extreme(k, -1)[k]) / length;
    return {
      normal: row.map((value) => value / length),
      width: Math.max(Math.min(width, 20 * this.radius), this.radius / 2),
    };
  }

  /** Steps coordinate k outward, and where that leaves the set, moves the others until it is inside again. */
  private push(start: Float64Array, k: number, side: number, firstStep: number): void {
    const { geometry, random } = this;
    const { normal } = this.bearing(k);
    const outward = apply(geometry.axes, normal).map((value) => side * value);
    const across = directionsIn(geometry, random, normal);
    let [point, heading, step, growth] = [start, outward, firstStep, 2];
    for (let tries = 0; tries < 200 && !this.isUnbounded(k, side); tries++) {
      const { width } = this.bearing(k);
      if (step < width / 1000) return;
      let trial = this.scored(plus(point, heading, step));
      if (start.length > 1)
        trial = descend(
          this.score,
          trial,
          across,
          Math.max(step, width / 8),
          Math.max(step / 8, width / 100),
        );
      if (trial.score > -Infinity) {
        [step, growth] = [step / 2, 1];
        continue;
      }
      // A long step shows which way the set bends; a short one would show only the roughness of its edge.
      heading = step > width / 8 ? plus(trial.point, point, -1).map((value) => value / step) : outward;
      [point, step, growth] = [trial.point, step * growth, 2];
    }
  }

  /** The edge is rough, with specks beyond it. Points are scattered just past the extreme, and any hit is pushed on. */
  private polish(k: number, side: number): void {
    const { geometry, random } = this;
    const { normal, width } = this.bearing(k);
    for (const spread of [0.2, 0.1, 0.04]) {
      const before = this.extreme(k, side);
      for (let tries = 0; tries < 40; tries++) {
        const scatter = tabulate(normal.length, () => (spread * random.normal()) / Math.sqrt(normal.length));
        const units = plus(
          scatter,
          normal,
          (side * spread * random.uniform() ** 2) / 3 - dot(scatter, normal),
        );
        this.score(plus(this.extreme(k, side), apply(geometry.axes, units), width));
      }
      if (spread === 0.2 || this.extreme(k, side) !== before)
        this.push(this.extreme(k, side), k, side, width / 30);
    }
  }

  /** A grid around the points, which grows until no point inside the set lies on its border. */
  private scan(points: Float64Array[]): void {
    const { centre, axes, toUnits } = this.geometry;
    const inUnits = points.map((point) => apply(toUnits, plus(point, centre, -1)));
    const count = GRID_POINTS[centre.length];
    let box = Array.from(centre, (_, k): [number, number] => {
      const [least, greatest] = extent(inUnits.map((units) => units[k]));
      const margin = Math.max((greatest - least) / (centre.length < 3 ? 2 : 4), this.radius);
      return [least - margin, greatest + margin];
    });
    for (let round = 0; round < 12; round++) {
      const hits: Float64Array[] = [];
      const touched = box.map(() => [0, 0]);
      for (const { units, places } of grid(box, count)) {
        const point = plus(centre, apply(axes, units));
        if (this.score(point) > -Infinity) continue;
        hits.push(point);
        places.forEach(
          (place, k) => (place === 0 || place === count - 1) && (touched[k][Number(place > 0)] = 1),
        );
      }
      this.gaps = Array.from(centre, (_, k) => {
        // The most that one step of the grid can move this coordinate, twice over.
        const resolution =
          2 *
          box.reduce(
            (total, [from, to], m) => total + (Math.abs(rowOf(axes, k)[m]) * (to - from)) / (count - 1),
            0,
          );
        const values = Float64Array.from(this.found, (point) => point[k]).sort();
        return [...values].flatMap((value, i): [number, number][] =>
          values[i + 1] - value > resolution ? [[value, values[i + 1]]] : [],
        );
      });
      if (!touched.flat().includes(1) || hits.some((point) => this.isFar(point))) return;
      box = box.map(([from, to], k) => [
        from - touched[k][0] * (to - from),
        to + touched[k][1] * (to - from),
      ]);
    }
  }
}

/** The projections of the union of several sets. */
export function unite(sets: Projections[]): Projections {
  return sets[0].map((_, k) => {
    const merged: [number, number][] = [];
    for (const [from, to] of sets.flatMap((set) => set[k]).sort((a, b) => a[0] - b[0] || 0)) {
      const last = merged.at(-1);
      if (last && from <= last[1]) last[1] = Math.max(last[1], to);
      else merged.push([from, to]);
    }
    return merged;
  });
}
