/** Where the data are too thin for the large-sample errors and tests. */
import { effectiveEvents, FEW_UNITS } from '../../model/sampling';
import { warnOfThinLevels } from '../../model/durations/thin-levels';
import type { Notes } from '../../notes';
import { counted, formatCount } from '../../words';
import type { Fitted } from './fit';

/** Returns whether there is enough for the test of proportional hazards to hold its size and to have some power. */
export function warnOfWeakSupport(fitted: Fitted, notes: Notes): boolean {
  const { sample, design } = fitted;
  const { event, weight, clusters, rows } = sample;
  warnOfThinLevels(sample, design.terms, notes);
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
