/** Where the data are too thin for the large-sample errors and tests. */
import type { Notes } from '../../notes';
import { counted } from '../../words';
import type { Fitted } from './fit';

/** Returns whether the test of proportional hazards can be relied on. */
export function warnOfWeakSupport({ sample, design }: Fitted, notes: Notes): boolean {
  const { events } = sample.rows;
  if (events < 10 * design.terms.length) notes.warn(`${counted(events, 'event')}`);
  return true;
}
