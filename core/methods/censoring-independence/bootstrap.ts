import {
  allocateCdfs,
  fillCdfs,
  type GapLayout,
  NEGLIGIBLE_GAP,
} from '../../estimators/survival/censoring-gap';
import type { Kernel } from '../../model/method';

export interface Stratum {
  label: string;
  layout: GapLayout;
  share: number;
  /** At the evaluation points: the gap, and the share times the Kaplan-Meier cdf's jump. */
  gap: Float64Array;
  mass: Float64Array;
  /** The evaluation points at which a chart shows the band. */
  charted: Int32Array;
  /** The cluster of each row of the layout. */
  clusters?: Int32Array;
}

export interface Replicate {
  cramerVonMises: number;
  kolmogorovSmirnov: number;
  /** The centred gap at every stratum's charted points, one stratum after another. */
  deviations?: Float32Array;
}

/** A drawn band gains nothing from more replicates than this. */
const BAND_REPLICATES = 1999;

/** Puts the weighted squares of the centred gap, and its largest size, into `sizes`. */
function measure(
  kaplanMeier: Float64Array,
  reducedSample: Float64Array,
  gap: Float64Array,
  mass: Float64Array,
  sizes: Float64Array,
): void {
  let squares = 0;
  let largest = 0;
  for (let k = 0; k < gap.length; k++) {
    const size = Math.abs(kaplanMeier[k] - reducedSample[k] - gap[k]);
    // NaN fails this test too: a point where nobody is left adds nothing.
    if (!(size > NEGLIGIBLE_GAP)) continue;
    squares += mass[k] * size * size;
    if (size > largest) largest = size;
  }
  sizes[0] = squares;
  sizes[1] = largest;
}

export const bootstrap: Kernel<{ strata: Stratum[]; unitCount: number }, Replicate> = {
  id: 'censoring-independence',
  setup({ strata, unitCount }) {
    const counts = new Int32Array(unitCount);
    let offset = 0;
    const work = strata.map(({ layout, clusters }) => ({
      cdfs: allocateCdfs(layout),
      weights: clusters
        ? new Int32Array(clusters.length)
        : counts.subarray(offset, (offset += layout.rows.length)),
    }));
    const sizes = new Float64Array(2);
    const chartedCount = strata.reduce((total, { charted }) => total + charted.length, 0);

    return (replicate, random) => {
      random.resample(counts);
      const deviations = replicate < BAND_REPLICATES ? new Float32Array(chartedCount) : undefined;
      let [cramerVonMises, kolmogorovSmirnov, filled] = [0, 0, 0];
      strata.forEach(({ layout, share, gap, mass, charted, clusters }, s) => {
        const { cdfs, weights } = work[s];
        if (clusters) for (let i = 0; i < weights.length; i++) weights[i] = counts[clusters[i]];
        fillCdfs(layout, weights, gap.length, cdfs);
        const { kaplanMeier, reducedSample } = cdfs;
        measure(kaplanMeier, reducedSample, gap, mass, sizes);
        const [squares, largest] = sizes;
        cramerVonMises += squares;
        kolmogorovSmirnov = Math.max(kolmogorovSmirnov, Math.sqrt(share) * largest);
        if (deviations)
          for (const k of charted) deviations[filled++] = kaplanMeier[k] - reducedSample[k] - gap[k];
      });
      return { cramerVonMises, kolmogorovSmirnov, deviations };
    };
  },
};
