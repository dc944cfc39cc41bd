import { columnsOf } from '../support';

/** Sixty spells by formula, so that R can be given the very same: ties, late entry, strata, weights and clusters. */
export const cohort = columnsOf(
  Array.from({ length: 60 }, (_, k) => {
    const i = k + 1;
    const [x, g, start] = [((i * 7) % 11) / 2, 'abc'[i % 3], (i * 3) % 5];
    const t = start + 1 + ((i * i) % 7) + 2 * (g === 'b') + Math.floor(x / 2);
    return { start, t, d: Number(i % 5 !== 0), x, g, s: i % 2, id: (i * 5) % 17, w: 1 + (i % 4) / 2 };
  }),
);

/** Each spell that spans the time becomes two, of which the first is censored there. */
export const splitAt = (rows, time) =>
  rows.flatMap((r) =>
    r.start < time && r.t > time
      ? [
          { ...r, t: time, d: 0 },
          { ...r, start: time },
        ]
      : [r],
  );
