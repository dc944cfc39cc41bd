/** The sentences: the finding, the dependence that would overturn it, and how that compares with the regressors. */
import { copulaAt, familyLabel } from '../../estimators/sensitivity/copulas';
import { extent } from '../../numeric/vector';
import { formatNumber, formatPercent } from '../../report/format';
import { named } from '../../report/names';
import { listed } from '../../words';
import { termsBySource } from '../regression/coefficients';
import {
  type Breakdown,
  breakdownOf,
  describePieces,
  formatTau,
  type ModelSets,
  type Sensitivity,
  shownTerms,
  signOf,
  varies,
} from './sets';
import { describeRange, isDependent, outward, type TauPlan } from './taus';

/** The term that the verdict opens with, by default the first regressor's. `more` follows it, in place of the yardsticks. */
export interface Lead {
  term?: number;
  more?: string;
}

/** "τ = -0.5 to -0.3 and 0.4", from ascending positions. */
export function describeTaus({ taus }: TauPlan, positions: number[]): string {
  const starts = positions.filter((j) => !positions.includes(j - 1));
  const ends = positions.filter((j) => !positions.includes(j + 1));
  return `τ = ${listed(starts.map((j, run) => describeRange([taus[j], taus[ends[run]]])))}`;
}

export const nothing = ({ ratios }: Sensitivity): string => (ratios ? '1' : 'zero');

function side({ ratios }: Sensitivity, sign: Breakdown['sign']): string {
  return !ratios ? sign : sign === 'positive' ? 'above 1' : 'below 1';
}

export const lostAt = ({ tau, tippingPoint }: Breakdown): string =>
  tippingPoint === undefined ? String(tau) : formatTau(tippingPoint);

/** How a τ compares in size with what the measured regressors would cause. `ifSmaller` says what follows if it is no larger. */
export function compareWithYardsticks(
  { dropoutModel }: Pick<Sensitivity, 'dropoutModel'>,
  subject: string,
  tau: number,
  ifSmaller: string,
): string {
  const [largest] = [...(dropoutModel?.yardsticks ?? [])].sort((a, b) => Math.abs(b.tau) - Math.abs(a.tau));
  if (!largest) return '';
  const cause = `leaving out ${named(largest.omitted) || 'all the regressors'} would cause (τ = ${formatTau(largest.tau)})`;
  return Math.abs(tau) > Math.abs(largest.tau)
    ? ` ${subject} is more dependence than ${cause}, which is the largest yardstick.`
    : ` ${subject} is no more dependence than ${cause}, so ${ifSmaller}.`;
}

export const PLAUSIBLE = 'it cannot be dismissed as implausible';

function inHazards({ dropoutModel, plan }: Sensitivity, tau: number): string {
  if (!dropoutModel || tau === 0) return '';
  const ratio = dropoutModel.crossRatio(copulaAt(plan.family, tau));
  return `: a dropout would then be ${formatNumber(ratio, Math.abs(ratio - 1) < 0.2 ? 3 : 2)} times as likely to have the event as a like row that stayed`;
}

/** The positions of τ at which term k has a set. */
const fittedAt = ({ single }: ModelSets, k: number): number[] =>
  [...single.keys()].filter((j) => single[j].confidence[k].length > 0);

/** What dependence does to the leading term, and how much dependence that is. */
function fate(
  found: Sensitivity,
  model: ModelSets,
  k: number,
  scope: string,
): [sentence: string, comparison: string] {
  const { plan, terms, ratios } = found;
  const row = breakdownOf(found, model, k);
  const fitted = fittedAt(model, k);
  const [estimates, intervals] = (['identified', 'confidence'] as const).map((kind) => [
    extent(fitted.flatMap((j) => model.single[j][kind][k].flat())),
  ]);
  const span = describePieces(estimates, ratios, intervals);
  const searched = `${fitted.length < plan.taus.length ? 'wherever there is a fit' : scope} (${describeTaus(plan, fitted)})`;
  // A duration's being above zero is no finding.
  if (terms[k].kind === 'intercept') return [` It is ${span} ${searched}.`, ''];
  const over = `${searched}, over which the estimate is ${span}`;
  if (row.sign === 'undetermined') {
    const signAt = (j: number): Breakdown['sign'] => signOf(model.single[j].confidence[k]);
    const clear = outward(plan).find((j) => ['positive', 'negative'].includes(signAt(j)));
    if (clear === undefined) return [` Its interval takes in ${nothing(found)} ${over}.`, ''];
    return [
      ` Its interval takes in ${nothing(found)} there, but is wholly ${side(found, signAt(clear))} at τ = ${plan.taus[clear]}.`,
      compareWithYardsticks(found, 'That', plan.taus[clear], PLAUSIBLE),
    ];
  }
  if (row.tau === null) {
    const reach = Math.max(...fitted.map((j) => Math.abs(plan.taus[j])));
    return [
      ` Its interval stays ${side(found, row.sign)} ${over}.`,
      compareWithYardsticks(found, 'The end of that range', reach, 'search a wider one'),
    ];
  }
  const tipping = row.tippingPoint ?? row.tau;
  return [
    ` Dependence of τ = ${lostAt(row)} is enough to overturn that${inHazards(found, tipping)}.`,
    compareWithYardsticks(found, 'That', tipping, PLAUSIBLE),
  ];
}

function leadSentences(found: Sensitivity, model: ModelSets, k: number, more?: string): string {
  const { terms, plan, ratios, level } = found;
  const anchor = plan.taus.indexOf(plan.anchor);
  const { identified, confidence } = model.single[anchor];
  const { kind, name } = terms[k];
  const subject =
    kind === 'intercept'
      ? 'the estimate'
      : `the ${ratios ? 'hazard ratio' : 'coefficient'} of ${named(name)}`;
  const where = plan.anchor === 0 ? 'under independent censoring' : `at τ = ${plan.anchor}`;
  if (confidence[k].length === 0) return `${subject} cannot be given ${where}: ${model.failures?.[anchor]}.`;
  const finding = `${subject} is ${describePieces(identified[k], ratios, confidence[k])} (${formatPercent(level)} interval ${describePieces(confidence[k], ratios)}) ${where}.`;
  // Dropouts past the quantile cannot move its estimate, but can still widen its interval.
  const { tau } = breakdownOf(found, model, k);
  if (!varies(found) || (model.unmoved && (tau === null || tau === plan.anchor))) return finding;
  const [sentence, comparison] = fate(
    found,
    model,
    k,
    more ? 'for any dependence that is common to all rows' : 'for all the dependence searched',
  );
  return finding + sentence + (more ?? comparison);
}

/** Completes "x …" or "x and y …". */
type Predicate = [verb: 'is' | 'has' | 'stays', rest: string];
const PLURALS = { is: 'are', has: 'have', stays: 'stay' };

function predicate(found: Sensitivity, model: ModelSets, k: number): Predicate {
  const row = breakdownOf(found, model, k);
  const { sign, tau } = row;
  if (sign === 'failed' || sign === 'empty') return ['has', 'no estimate'];
  if (sign === 'undetermined')
    return ['has', `no clear ${found.ratios ? 'effect' : 'sign'}${varies(found) ? ` at τ = ${tau}` : ''}`];
  if (!varies(found)) return ['is', side(found, sign)];
  if (tau !== null) return ['is', `${side(found, sign)} until τ = ${lostAt(row)}`];
  const whole = fittedAt(model, k).length === found.plan.taus.length;
  return ['stays', `${side(found, sign)} ${whole ? 'throughout' : 'wherever there is a fit'}`];
}

/** A regressor with more terms than this is summed up in one clause. */
const MOST_TERMS = 3;

/** Every regressor, in the user's order. Neighbours of which the same is true share a clause. */
function describeTerms(found: Sensitivity, model: ModelSets, except?: number): string {
  const said = [...termsBySource(found.terms)].flatMap(([source, own]): [string, Predicate][] => {
    if (own.length <= MOST_TERMS)
      return own.filter((k) => k !== except).map((k) => [found.terms[k].name, predicate(found, model, k)]);
    const kept = own
      .map((k) => breakdownOf(found, model, k))
      .filter(({ sign, tau, gaps }) => ['positive', 'negative'].includes(sign) && tau === null && !gaps);
    const count = `${kept.length} of its ${own.length} terms`;
    return [[source, ['has', `a clear sign${varies(found) ? ' throughout' : ''} in ${count}`]]];
  });
  const runs: { names: string[]; about: Predicate }[] = [];
  for (const [name, about] of said) {
    if (String(runs.at(-1)?.about) === String(about)) runs.at(-1)?.names.push(name);
    else runs.push({ names: [name], about });
  }
  return runs
    .map(
      ({ names, about: [verb, rest] }) =>
        `${listed(names.map(named), Infinity)} ${names.length > 1 ? PLURALS[verb] : verb} ${rest}`,
    )
    .join('; ');
}

/** The positions of τ at which no term has a set. */
const voidAt = ({ single }: ModelSets): number[] =>
  [...single.keys()].filter((j) => single[j].confidence.every((pieces) => pieces.length === 0));

/** Beyond this many characters, a verdict with a full account of its leading term leaves the others to the findings. */
const LONG = 600;

/** The verdict on one model, and perhaps a sentence that did not fit in it. */
function modelVerdict(found: Sensitivity, model: ModelSets, lead: Lead): string[] {
  const { plan, pointwise, ratios } = found;
  const { term = shownTerms(found)[0], more } = lead;
  const opening = (text: string): string =>
    model.label ? `For ${model.label}, ${text}` : text[0].toUpperCase() + text.slice(1);
  const rejected = pointwise ? [] : voidAt(model);
  const misfit = `no linear model fits at ${describeTaus(plan, rejected)}`;
  if (rejected.length === plan.taus.length)
    return [opening(`${misfit}, so nothing is concluded about its coefficients.`)];
  if (rejected.length > 0) {
    const signs = describeTerms(found, model);
    return [opening(`${misfit}, which casts doubt on the rest.${signs && ` Where one does fit, ${signs}.`}`)];
  }
  const still =
    model.unmoved && varies(found)
      ? ' No dropout comes before that quantile, so dependence cannot move its estimate.'
      : '';
  const main = opening(leadSentences(found, model, term, more)) + still;
  const others = describeTerms(found, model, term);
  if (!others) return [main];
  const rest = `Of the other ${ratios ? 'hazard ratios' : 'coefficients'}, ${others}.`;
  return pointwise && main.length + rest.length > LONG ? [main, rest] : [`${main} ${rest}`];
}

/** The verdict is about the first model, and names any τ at which any model has no fit. The others are findings. */
export function describeFindings(
  found: Sensitivity,
  lead: Lead = {},
): { verdict: string; findings: string[] } {
  const { models, plan, dropouts, pointwise } = found;
  const [[first, ...spilt], ...others] = models.map((model) => modelVerdict(found, model, lead));
  const caveats = models.flatMap((model, m) => {
    const about = `${models.length > 1 ? ` for ${model.label}` : ''} at ${describeTaus(plan, voidAt(model))}`;
    const told = m === 0 && (!pointwise || plan.taus.length === 1);
    if (voidAt(model).length === 0 || told) return [];
    return pointwise ? ` There is no fit${about}, where nothing is known.` : ` No linear model fits${about}.`;
  });
  const dependent = isDependent(plan);
  const idle = dependent && dropouts.count === 0;
  const meaning = `τ is the rank correlation between the duration and the time of dropout among like rows, under the ${familyLabel(plan.family)} copula. Above zero, dropouts would have had the event sooner than those who stayed.`;
  return {
    verdict: `${idle ? 'There are no dropouts, so there is nothing to be sensitive to. ' : ''}${first}${caveats.join('')}`,
    findings: [
      ...spilt,
      ...(others.length > 6 ? [...others.slice(0, 5), 'The tables have the others.'] : others).flat(),
      ...(dependent ? [dropouts.finding] : []),
      ...(dependent && !idle ? [meaning] : []),
    ],
  };
}
