export type Point = [x: number, y: number];

/** The corners of the convex hull, anticlockwise, by Andrew's monotone chain. */
export function convexHull(points: readonly Point[]): Point[] {
  const ascending = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  const turnsLeft = (a: Point, b: Point, c: Point): boolean =>
    (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
  const chain = (ordered: Point[]): Point[] => {
    const kept: Point[] = [];
    for (const point of ordered) {
      while (kept.length > 1 && !turnsLeft(kept[kept.length - 2], kept[kept.length - 1], point)) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  return ascending.length < 3 ? ascending : [...chain(ascending), ...chain(ascending.toReversed())];
}
