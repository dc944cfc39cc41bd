/** Warnings that a Cox model, or one level of a regressor, rests on too few events. */
import type { Predictor, Term } from '../../data/terms';
import type { Notes } from '../../notes';
import { sorted } from '../../numeric/sorted';
import { counted, formatCount, listed, quoted } from '../../words';
import { predictorsIn } from '../regression/coefficients';
import type { Durations } from './sample';
import { effectiveEvents, fewEvents } from '../sampling';

/** The values of a predictor that is categories or has two values, with their names. */
export function levelsOf({
  grouping,
  values,
  variable: { column },
}: Predictor): [value: number, label: string][] | undefined {
  if (grouping) return [...grouping.labels.entries()];
  const all = values();
  const other = all.find((value) => value !== all[0]) as number;
  if (all.some((value) => value !== all[0] && value !== other)) return undefined;
  return Array.from(sorted([all[0], other]), (value) => [
    value,
    (column.type === 'number' && column.labels?.get(value)) || String(value),
  ]);
}

function warnOfThinLevels(sample: Durations, terms: readonly Term[], notes: Notes): void {
  const robust = Boolean(sample.weight || sample.clusters);
  // The information-based errors hold down to a handful of events, where the sandwich does not.
  const fewest = robust ? fewEvents(sample) : 5;
  const thin = predictorsIn(terms).flatMap((predictor) => {
    const levels = levelsOf(predictor) ?? [];
    if (levels.length === 0) return [];
    const codes =
      predictor.grouping?.codes ?? predictor.values().map((value) => Number(value !== levels[0][0]));
    const events = effectiveEvents(sample, codes, levels.length);
    return levels.flatMap(([, label], k) =>
      events[k] > 0 && events[k] < fewest ? [quoted(`${predictor.name}=${label}`)] : [],
    );
  });
  if (thin.length === 0) return;
  const worth = sample.clusters
    ? 'clusters of equal size with events'
    : robust
      ? 'events of equal weight'
      : 'events';
  notes.warn(
    `${listed(thin, 6)} ${thin.length > 1 ? 'each rest' : 'rests'} on fewer than ${fewest} ${worth}, so ${robust ? 'the robust errors of comparisons with such a level may be too small' : 'intervals for comparisons with such a level are rough'}.`,
  );
}

/** Returns whether there are under ten events for each term. */
export function warnOfThinData(sample: Durations, terms: readonly Term[], notes: Notes): boolean {
  const { event, weight, rows } = sample;
  warnOfThinLevels(sample, terms, notes);
  const [events] = effectiveEvents({ event, weight });
  if (events >= 10 * terms.length) return false;
  const worth = weight ? `, which with their weights are worth ${formatCount(events)},` : '';
  notes.warn(
    `There ${rows.events === 1 ? 'is' : 'are'} only ${counted(rows.events, 'event')}${worth} for ${counted(terms.length, 'term')}. With under ten for each, hazard ratios tend to be exaggerated and the tests are rough.`,
  );
  return true;
}
