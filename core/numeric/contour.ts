/** Where a function that is known on a grid is zero. */
import type { Point } from './hull';

export type Segment = [Point, Point];

/** The function is taken as linear on the two triangles of each cell. One with a NaN corner is left out. */
export function zeroContour(axis: readonly number[], valueAt: (i: number, j: number) => number): Segment[] {
  const segments: Segment[] = [];
  for (let i = 0; i + 1 < axis.length; i++) {
    for (let j = 0; j + 1 < axis.length; j++) {
      for (const third of [
        [i + 1, j],
        [i, j + 1],
      ]) {
        const corners = [[i, j], [i + 1, j + 1], third].map(([a, b]) => ({
          x: axis[a],
          y: axis[b],
          value: valueAt(a, b),
        }));
        if (corners.some(({ value }) => Number.isNaN(value))) continue;
        const crossings = corners.flatMap((from, k): Point[] => {
          const to = corners[(k + 1) % 3];
          if (from.value > 0 === to.value > 0) return [];
          const share = from.value / (from.value - to.value);
          return [[from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)]];
        });
        if (crossings.length === 2) segments.push(crossings as Segment);
      }
    }
  }
  return segments;
}

/** Undefined if there are no segments. */
export function nearestOn(segments: readonly Segment[], [x, y]: Point): Point | undefined {
  const distance = (point: Point): number => Math.hypot(point[0] - x, point[1] - y);
  return segments
    .map(([[x0, y0], [x1, y1]]): Point => {
      const [dx, dy] = [x1 - x0, y1 - y0];
      const share = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy) || 0, 0), 1);
      return [x0 + share * dx, y0 + share * dy];
    })
    .sort((a, b) => distance(a) - distance(b))[0];
}
