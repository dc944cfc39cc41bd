import { InputError } from '../../errors';
import { midRanks } from '../../estimators/survival/adjustment';
import type { Spells } from '../../estimators/survival/risk-sets';
import {
  type Adjusted,
  adjustedTest,
  beyondThePapers,
  decide,
  type Decision,
  hazardRatio,
  outsideThePapers,
} from '../../model/duration-tests/adjusted-test';
import type { Context } from '../../model/method';
import { justBefore } from '../../model/duration-tests/own-world';
import { effectiveClusters, FEW_UNITS, noteUnlinkedSpells } from '../../model/sampling';
import { countAtMost, countBelow, sorted, splitByCode } from '../../numeric/sorted';
import { extent, sum, times } from '../../numeric/vector';
import type { EstimateRow } from '../../report/result';
import type { Options } from './options';
import { fitStrata, informativeEvents, type Paper, paperTest } from './paper';
import { readSample, type Sample } from './sample';

/** The censoring points as the adjusted test sees them: by their centred rank, and its square. */
class PointScale {
  readonly ranks: Float64Array;
  private readonly ascending: Float64Array;

  constructor(points: Float64Array) {
    this.ranks = midRanks(points).map((rank) => rank - 0.5);
    this.ascending = sorted(points);
  }

  pointAt(share: number): number {
    return this.ascending[Math.max(Math.ceil(share * this.ascending.length) - 1, 0)];
  }

  rankOf(point: number): number {
    const { ascending } = this;
    return (countBelow(ascending, point) + countAtMost(ascending, point)) / (2 * ascending.length) - 0.5;
  }

  contrast(point: number, base: number): Float64Array {
    const [a, b] = [this.rankOf(point), this.rankOf(base)];
    return Float64Array.of(a - b, a * a - b * b);
  }
}

export interface Fit {
  sample: Sample;
  /** As the adjusted test takes the rows, and the last time at which each could be at risk. */
  spells: Spells & { end: Float64Array };
  scale: PointScale;
  paper?: Paper;
  adjusted: Adjusted;
  decision: Decision;
  /** The hazard at the later of two censoring points over that at the earlier. They are the quartiles, unless those tie. */
  ratio: EstimateRow;
  between: { points: number[]; quartiles: boolean };
  direction: 'positive' | 'negative';
}

/** With fewer events in the stretch that it compares, the paper's test has next to no power. */
const LEAST_INFORMATIVE = 10;

function doubtsOfPaper({ held, strata, clusters }: Sample, informative: number): string[] {
  const sizes = splitByCode(strata.codes, strata.labels.length).map(({ length }) => length);
  // The bootstrap overstates each stratum's part of the statistic, and with more strata that adds up to a loss of power.
  const cells = { count: sizes.length, smallest: extent(sizes)[0], least: 100 * sizes.length };
  const fewClusters = clusters && effectiveClusters(clusters) < FEW_UNITS - 0.5;
  return [
    ...outsideThePapers(held, cells, [sizes.length > 1 ? 'a stratum' : 'all', 'strata']),
    ...(fewClusters ? ['so few clusters'] : []),
    ...(informative < LEAST_INFORMATIVE ? ['so few events after the earliest censoring point'] : []),
  ];
}

function nothingToTest(
  { strata }: Sample,
  { censoringPoint, upperQuantile }: Options,
  comparable: boolean,
): InputError {
  const several = strata.labels.length > 1;
  return comparable
    ? new InputError(
        `There is nothing to test: ${several ? 'in every stratum, ' : ''}no event falls between the earliest censoring point and the ${upperQuantile} quantile of the censoring points, and the other events are too few for the adjusted test.`,
        `The censoring point must vary over times at which events still happen. Raise "upperQuantile"${several ? ' or use coarser strata' : ''}.`,
        { expression: censoringPoint },
      )
    : new InputError(
        'There is nothing to test: the censoring point never varies among rows that are at risk together and have the same strata and covariates.',
        'Take what determines it, such as the date of entry, out of "strata" and "covariates".',
        { expression: censoringPoint },
      );
}

export async function fit(context: Context, options: Options): Promise<Fit> {
  const { notes } = context;
  const sample = readSample(context, options);
  const { held, time, point, dropouts } = sample;
  noteUnlinkedSpells(sample, notes);
  const end = options.ties === 'censoring-first' ? point.map(justBefore) : point;
  const spells = { ...sample, time: time.map((value, i) => Math.min(value, end[i])), end };
  const scale = new PointScale(sample.statedPoint);
  const adjusted = adjustedTest(spells, held, [
    { values: scale.ranks },
    { values: times(scale.ranks, scale.ranks) },
  ]);

  const beyond = [...beyondThePapers(sample, held), ...(dropouts > 0 ? ['dropouts'] : [])];
  const fitted = beyond.length === 0 ? fitStrata(sample, options) : undefined;
  const informative = sum(fitted?.map(informativeEvents) ?? []);
  if (informative === 0 && (!adjusted.comparable || (fitted && adjusted.obstacle)))
    throw nothingToTest(sample, options, adjusted.comparable);
  const reasons = fitted ? doubtsOfPaper(sample, informative) : beyond;
  const paper =
    fitted && informative > 0
      ? await paperTest(context, sample, fitted, reasons.length === 0, options)
      : undefined;
  const decision = decide(paper?.judged, reasons, adjusted, options.level, notes);

  const quartiles = scale.pointAt(0.25) < scale.pointAt(0.75);
  const points = (quartiles ? [0.25, 0.75] : [0, 1]).map((share) => scale.pointAt(share));
  const ratio = {
    ...hazardRatio(adjusted, scale.contrast(points[1], points[0]), options.level),
    term: 'censoring-point',
    between: points,
  };
  const rising =
    paper && decision.byPaper && !decision.contested ? paper.signedGap > 0 : adjusted.scores[0] < 0;
  return {
    sample,
    spells,
    scale,
    paper,
    adjusted,
    decision,
    ratio,
    between: { points, quartiles },
    direction: rising ? 'positive' : 'negative',
  };
}
