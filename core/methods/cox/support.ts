/** Where the data are too thin for the large-sample errors and tests. */
import { effectiveEvents, FEW_UNITS, fewEvents } from '../../model/sampling';
import type { Notes } from '../../notes';
import { counted, formatCount, listed, quoted } from '../../words';
import type { Fitted } from './fit';
import { levelsOf } from './standardised';

function warnOfThinLevels({ sample, design, robust }: Fitted, notes: Notes): void {
  const predictors = new Set(design.terms.flatMap(({ parts }) => parts.map(({ predictor }) => predictor)));
  // The information-based errors hold down to a handful of events, where the sandwich does not.
  const fewest = robust ? fewEvents(sample) : 5;
  const thin = [...predictors].flatMap((predictor) => {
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

/** Returns whether there is enough for the test of proportional hazards to hold its size and to have some power. */
export function warnOfWeakSupport(fitted: Fitted, notes: Notes): boolean {
  const { sample, design } = fitted;
  const { event, weight, clusters, rows } = sample;
  warnOfThinLevels(fitted, notes);
  const [events] = effectiveEvents({ event, weight });
  const scant = events < 10 * design.terms.length;
  if (scant) {
    const worth = weight ? `, which with their weights are worth ${formatCount(events)},` : '';
    notes.warn(
      `There ${rows.events === 1 ? 'is' : 'are'} only ${counted(rows.events, 'event')}${worth} for ${counted(design.terms.length, 'term')}. With under ten for each, hazard ratios tend to be exaggerated and the tests are rough.`,
    );
  }
  return !scant && (!clusters || clusters.count >= Math.max(FEW_UNITS, 4 * design.terms.length));
}
