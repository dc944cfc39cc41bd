import { ratioRange, statedDecision } from '../../model/duration-tests/adjusted-test';
import { describeSet } from '../../model/durations/compliers';
import { rejects, WEAK_F } from '../../model/inference';
import type { Report } from '../../model/method';
import { ownPowerStep } from '../../model/duration-tests/own-power';
import { extent } from '../../numeric/vector';
import { formatNumber, formatPercent, statedP } from '../../report/format';
import { named, namedLevel } from '../../report/names';
import type { EstimateRow } from '../../report/result';
import { listed } from '../../words';
import { estimateStep } from './estimate-step';
import type { Fit } from './fit';
import type { Options } from './options';

const meanOf = (gap: EstimateRow, { time }: Options): string =>
  `mean ${named(time)} up to ${formatNumber(gap.horizon as number)}`;

/** The size of departure that the data do not rule out. */
function leftOpen({ gap, ratios }: Fit, options: Options): string {
  if (gap && gap.lower !== null)
    return `in ${meanOf(gap, options)}, the plain comparison may differ from the effect on compliers by ${describeSet(gap)}`;
  if (gap || ratios.some(({ estimate }) => estimate === null))
    return 'the data set no bound on the selection';
  const [lower, upper] = extent(ratios.flatMap((row) => [row.lower as number, row.upper as number]));
  return `with the treatment held fixed, the data leave open a hazard ratio from ${ratioRange({ lower, upper })} by ${named(options.instrument)}, and the bias of the plain comparison can be several times as large`;
}

function judge(fit: Fit, options: Options): Pick<Report, 'conclusion' | 'verdict'> {
  const { decision, strength } = fit;
  const { conclusion, obstacle, byPaper, test } = decision;
  const { treatment, instrument, covariates, level } = options;
  const subject = `Exogeneity of ${named(treatment)}`;
  const given = covariates.length > 0 ? `, given ${listed(covariates.map(named))}` : '';
  if (obstacle)
    return { conclusion, verdict: byPaper ? obstacle : `${subject} cannot be judged. ${obstacle}` };
  const stated = `${subject} is ${statedDecision(decision, level)}${given}`;
  if (conclusion === 'rejected') {
    return {
      conclusion,
      verdict: `${stated}: either differences in survival by treatment mix its effect with selection, or ${named(instrument)} acts on the duration directly.`,
    };
  }
  if (strength.firstStageF >= WEAK_F)
    return { conclusion, verdict: `${stated}. That is no proof: ${leftOpen(fit, options)}.` };
  return {
    conclusion: 'inconclusive',
    verdict: `${subject} cannot be judged. The test does not reject (${statedP(test.pValue)}), but ${named(instrument)} is too weak an instrument for that to say anything (first-stage F = ${formatNumber(strength.firstStageF, 3)}, under ${WEAK_F}).`,
  };
}

export function findings(fit: Fit, options: Options): Omit<Report, 'display'> {
  const { sample, strength, paper, adjusted, decision, followUp, ratios, gap, logRanks, cells } = fit;
  const { level } = options;
  const [overall] = logRanks;
  const { step, caveat } = estimateStep(fit, options);
  return {
    ...judge(fit, options),
    decidedBy: decision.test.name,
    findings: [
      sample.finding,
      `Kendall's τ-b between instrument and treatment is ${formatNumber(strength.kendallTau, 3)}, and the first-stage F is ${formatNumber(strength.firstStageF, 3)}.`,
      ...decision.findings,
      overall?.name === 'log-rank' &&
        `Over all rows, survival ${rejects(overall, level) ? 'differs' : 'does not differ clearly'} by treatment (log-rank ${statedP(overall.pValue)}).`,
      gap?.lower !== null &&
        gap &&
        `In ${meanOf(gap, options)}, the plain comparison (${named(options.treatment)} = ${namedLevel(options.treatment, sample.z.labels[1])} minus ${namedLevel(options.treatment, sample.z.labels[0])}) less the effect on compliers is ${formatNumber(gap.estimate, 3)} (${formatPercent(level)} interval ${describeSet(gap)}). That gap is selection, or effects that differ between people.`,
      caveat,
    ].filter((sentence) => typeof sentence === 'string'),
    rows: sample.rows,
    tests: [...decision.tests, ...logRanks, ...(followUp.test ? [followUp.test] : [])],
    estimates: [...ratios, ...(gap ? [gap] : [])],
    draws: paper?.judged.draws,
    extras: { cells, instrumentStrength: strength },
    resolved: { timeUnit: followUp.timeUnit },
    nextSteps: [step, ...ownPowerStep('exogeneity', options, decision, adjusted.design)],
  };
}
