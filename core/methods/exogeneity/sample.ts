/** Reads and checks the columns that the test needs. */
import type { Cells, Frame, Grouping } from '../../data/frame';
import { InputError } from '../../errors';
import { pickSampling, type Sampling } from '../../estimators/sampling';
import type { Spells } from '../../estimators/survival/risk-sets';
import { limits } from '../../limits';
import {
  binnedIn,
  continuousLevels,
  crossed,
  type HeldFixed,
  readHeldFixed,
} from '../../model/duration-tests/covariates';
import { type Durations, readDurations, requireEvents } from '../../model/durations/sample';
import { argument } from '../../model/expressions';
import type { Context } from '../../model/method';
import { gather } from '../../numeric/vector';
import { formatCount, quoted } from '../../words';
import type { Options } from './options';

export interface Sample extends Omit<Durations, 'strata'> {
  /** The cells of the covariates in `within`: all the categorical ones, or none if that makes too many. */
  x: Cells;
  within: string[];
  w: Grouping;
  z: Grouping;
  /** The covariates, and the same with the treatment held fixed too. */
  covariates: HeldFixed;
  held: HeldFixed;
}

function readCategories(frame: Frame, options: Options, option: 'treatment' | 'instrument'): Grouping {
  const source = options[option];
  const levels = continuousLevels(frame, source);
  if (levels) {
    const written = argument(frame, source);
    throw new InputError(
      `${quoted(source)} looks continuous: it has ${formatCount(levels)} distinct values, and the ${option} must be in categories.`,
      `Cut it into groups with bin(${written}, 3), or write factor(${written}) if its values are categories.`,
      { expression: source },
    );
  }
  const grouping = frame.groups(source, option);
  if (grouping.labels.length > 1) return grouping;
  throw new InputError(
    `The ${option} ${quoted(source)} never varies in the rows used.`,
    'Choose another column, or loosen "where".',
    { option },
  );
}

/** An instrument shifts a binned dose within its bins too, so the dose itself is held fixed. */
function withTreatment(frame: Frame, covariates: HeldFixed, z: Grouping, treatment: string): HeldFixed {
  const { strata, binned, continuous } = covariates;
  const dose = binnedIn(frame, treatment);
  return {
    ...covariates,
    strata: crossed(strata, z),
    ...(dose && { binned: [...binned, dose], continuous: [...continuous, frame.numbers(dose)] }),
  };
}

export function readSample(context: Context, options: Options): Sample {
  const { treatment, instrument } = options;
  const durations = readDurations(context, options, [treatment, instrument, ...options.covariates]);
  const { frame } = durations;
  const [z, w] = [readCategories(frame, options, 'treatment'), readCategories(frame, options, 'instrument')];
  requireEvents(durations, 'there are no ranks to compare');
  const covariates = readHeldFixed(frame, [], options.covariates);
  const held = withTreatment(frame, covariates, z, treatment);
  if (held.strata.count === covariates.strata.count) {
    throw new InputError(
      `The treatment ${quoted(treatment)} never varies once the covariates are held fixed.`,
      'Take it, or what determines it, out of "covariates".',
      { option: 'covariates' },
    );
  }
  const { categories } = covariates;
  const x = frame.cells(categories, 'covariates', Infinity);
  // The groups of covariates and instrument count against the same limit.
  const fits =
    x.labels.length * w.labels.length <= limits.strata ||
    frame.cells([...categories, instrument], 'covariates', Infinity).labels.length <= limits.strata;
  const cells = fits ? { x, within: categories } : { x: frame.cells([], 'covariates'), within: [] };
  return { ...durations, ...cells, w, z, covariates, held };
}

export function pickSpells(sample: Sample, rows: Int32Array): Spells & Sampling {
  const { time, event, entry } = sample;
  return {
    time: gather(time, rows),
    event: gather(event, rows),
    entry: entry && gather(entry, rows),
    ...pickSampling(sample, rows),
  };
}
