/** How far the plain comparison may be from the effect on compliers, in the restricted mean. */
import { groupsOf } from '../../estimators/sampling';
import { layArms, openEnds } from '../../estimators/survival/compliers';
import {
  ARM_ESTIMATORS,
  cellsLacking,
  defaultHorizon,
  lastKnown,
  resampleArms,
} from '../../model/durations/compliers';
import type { Context } from '../../model/method';
import { LEAST_REPLICATIONS } from '../../model/options';
import { tCritical } from '../../numeric/distributions';
import type { EstimateRow } from '../../report/result';
import type { Options } from './options';
import type { Sample } from './sample';

/** Undefined where `complier-effects` could not take the same model. */
export async function estimateGap(
  context: Context,
  sample: Sample,
  { replications, level }: Options,
): Promise<EstimateRow | undefined> {
  const { x, w, z, held, within, entry, time, clusters } = sample;
  const binary = w.labels.length === 2 && z.labels.length === 2;
  const inCells = held.continuous.length === 0 && within.length === held.categories.length;
  if (!binary || !inCells || entry || replications < LEAST_REPLICATIONS) return undefined;
  const layout = layArms(sample, groupsOf(x), w.codes, z.codes);
  const horizon = defaultHorizon(layout, lastKnown(layout, openEnds(layout)));
  if (
    horizon === 0 ||
    cellsLacking(layout, 'instrument').length + cellsLacking(layout, 'treatment').length > 0
  )
    return undefined;
  // Only a variance is wanted, which takes far fewer replications than a p-value. Student's t allows for its noise.
  const count = Math.max(
    Math.min(Math.floor(replications / 5), time.length > 20_000 ? 99 : 999),
    LEAST_REPLICATIONS,
  );
  const settings = { replications: count, level };
  const resampled = await resampleArms(
    context,
    { layout, at: new Float64Array(), horizon },
    settings,
    clusters,
  );
  const critical = Math.max(resampled.critical, tCritical(level, count - 1));
  return {
    estimator: 'gap',
    term: 'restricted-mean',
    horizon,
    ...ARM_ESTIMATORS.gap({ ...resampled, critical }, 0),
  };
}
