/** How the rows were sampled: in clusters, or with unequal weights. */
import type * as z from 'zod';
import { missingSetting } from '../data/expression/coerce';
import type { Frame } from '../data/frame';
import { InputError } from '../errors';
import type { Clusters } from '../estimators/sampling';
import type { Notes } from '../notes';
import { dot, extent, sum } from '../numeric/vector';
import { formatCount, quoted } from '../words';
import { expression } from './options';

export function clusterOption(description: string): z.ZodOptional<z.ZodString> {
  return expression.optional().describe(description);
}

export const weight = expression
  .optional()
  .describe(
    'A sampling weight, above zero. Errors are then robust ones, and the scale of the weights does not matter.',
  );

/** With fewer independent units than this, errors from the sandwich formula come out too small. */
export const FEW_UNITS = 30;

/** How many units of equal size would carry as much information as these (Kish's formula). */
export function effectiveCount(sizes: Float64Array): number {
  return sum(sizes) ** 2 / dot(sizes, sizes);
}

/** How many clusters of equal size these are worth. */
export function effectiveClusters({ codes, count }: Clusters): number {
  const sizes = new Float64Array(count);
  for (let i = 0; i < codes.length; i++) sizes[codes[i]]++;
  return effectiveCount(sizes);
}

export function readClusters(frame: Frame, source: string | undefined): Clusters | undefined {
  if (source === undefined) return undefined;
  const { codes, labels } = frame.groups(source, 'cluster', Infinity);
  const count = labels.length;
  if (count < 2) {
    throw new InputError(
      `${quoted(source)} puts every row in one cluster, which leaves no measure of chance.`,
      'Choose the column that tells independent units apart, or leave "cluster" out if the rows are independent.',
      { expression: source },
    );
  }
  const effective = effectiveClusters({ codes, count });
  if (effective < FEW_UNITS - 0.5) {
    const found =
      count < FEW_UNITS
        ? `There are only ${count} clusters`
        : `The ${formatCount(count)} clusters are so unequal in size that they count as about ${formatCount(effective)}`;
    frame.dataset.notes.warn(
      `${found}. With fewer than about ${FEW_UNITS}, p-values and standard errors are unreliable.`,
    );
  }
  return { codes, count };
}

/** The weights at a mean of 1, so that no result or tolerance depends on their scale. */
export function readWeights(frame: Frame, source: string | undefined): Float64Array | undefined {
  if (source === undefined) return undefined;
  const weights = frame.numbers(source);
  const [least, greatest] = extent(weights);
  frame.refuse(
    (i) => weights[i] <= 0,
    (place) => `The weight ${quoted(source)} is zero or less on ${place}, and a weight must be above zero.`,
    least < 0
      ? `Correct those rows. If ${least} is a code for missing, add ${missingSetting(source, frame.dataset.table, [least])} under "data".`
      : `A row of weight zero stands for nobody: leave those out with "where": "${frame.dataset.embed(source)} > 0".`,
    { expression: source },
  );
  const shares = weights.map((value) => value / greatest);
  const effective = effectiveCount(shares);
  if (effective < Math.min(frame.size / 2, 100) || effective < frame.size / 10) {
    frame.dataset.notes.warn(
      `The weights are so unequal that the ${formatCount(frame.size)} rows count as about ${formatCount(effective)}. A few rows then decide the result, and its errors may be too small.`,
    );
  }
  const scale = frame.size / sum(shares);
  return shares.map((value) => value * scale);
}

/** A sandwich over rows takes the spells of one subject for independent. */
export function noteUnlinkedSpells(
  { entry, weight, clusters }: { entry?: unknown; weight?: unknown; clusters?: Clusters },
  notes: Notes,
): void {
  if (entry && weight && !clusters)
    notes.info(
      'The robust errors take each row for a subject of its own. If a subject has several spells, name its id as "cluster".',
    );
}

/**
 * For each group, how many independent events its events are worth: their count, or fewer where their weights differ
 * or they share clusters. Without `groups`, all rows are one.
 */
export function effectiveEvents(
  { event, weight, clusters }: { event: Uint8Array; weight?: Float64Array; clusters?: Clusters },
  groups: ArrayLike<number> = new Int32Array(event.length),
  groupCount = 1,
): Float64Array {
  const [totals, squares] = [new Float64Array(groupCount), new Float64Array(groupCount)];
  const sizes = new Map<number, number>();
  for (let i = 0; i < event.length; i++) {
    if (!event[i]) continue;
    const size = weight ? weight[i] : 1;
    const key = clusters ? clusters.codes[i] * groupCount + groups[i] : -1;
    const before = (clusters && sizes.get(key)) || 0;
    if (clusters) sizes.set(key, before + size);
    totals[groups[i]] += size;
    squares[groups[i]] += size * (size + 2 * before);
  }
  return totals.map((total, g) => (total > 0 ? total ** 2 / squares[g] : 0));
}

/** With fewer independent events than this in a group, its intervals cover under about 92%, or 90% if robust. */
export const fewEvents = ({ weight, clusters }: { weight?: unknown; clusters?: unknown }): number =>
  weight || clusters ? 15 : 10;
