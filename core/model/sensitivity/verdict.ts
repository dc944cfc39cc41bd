/** The sentences: the finding, the dependence that would overturn it, and how that compares with the regressors. */
import { familyLabel } from '../../estimators/sensitivity/copulas';
import { extent } from '../../numeric/vector';
import { formatNumber, formatPercent } from '../../report/format';
import { listed } from '../../words';
import { termsBySource } from '../coefficients';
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
import { describeRange, outward, type TauPlan } from './taus';

/** "τ = -0.5 to -0.3 and 0.4", from ascending positions. */
export function describeTaus({ taus }: TauPlan, positions: number[]): string {
  const starts = positions.filter((j) => !positions.includes(j - 1));
  const ends = positions.filter((j) => !positions.includes(j + 1));
  return `τ = ${listed(starts.map((j, run) => describeRange([taus[j], taus[ends[run]]])))}`;
}

const nothing = ({ ratios }: Sensitivity): string => (ratios ? '1' : 'zero');

function side({ ratios }: Sensitivity, sign: Breakdown['sign']): string {
  return !ratios ? sign : sign === 'positive' ? 'above 1' : 'below 1';
}

const lostAt = ({ tau, tippingPoint }: Breakdown): string =>
  tippingPoint === undefined ? String(tau) : formatTau(tippingPoint);

/** How a τ compares with what the measured regressors would cause. `overturns` says that it is a tipping point. */
export function compareWithYardsticks(
  { dropoutModel }: Sensitivity,
  tau: number,
  overturns: boolean,
): string {
  const [largest] = [...(dropoutModel?.yardsticks ?? [])].sort((a, b) => Math.abs(b.tau) - Math.abs(a.tau));
  if (!largest) return '';
  const cause = `leaving out ${largest.omitted ?? 'all the regressors'} would cause (τ = ${formatTau(largest.tau)})`;
  if (Math.abs(tau) > Math.abs(largest.tau))
    return ` That is more dependence than ${cause}, the largest of the yardsticks.`;
  return overturns
    ? ` That is no more dependence than ${cause}, so one unmeasured factor as strong could do it.`
    : ` That is no more dependence than ${cause}, so search a wider range.`;
}

function inHazards({ dropoutModel, plan }: Sensitivity, tau: number): string {
  if (!dropoutModel || tau === 0) return '';
  const ratio = formatNumber(dropoutModel.crossRatio(plan.family, tau), 2);
  return `: a dropout would then be ${ratio} times as likely to have the event as a like row that stayed`;
}

/** What dependence does to the leading term, after its estimate has been given. */
function fate(found: Sensitivity, model: ModelSets, k: number): string {
  const { plan, ratios } = found;
  const row = breakdownOf(found, model, k);
  const all = [...plan.taus.keys()];
  const fitted = all.filter((j) => model.single[j].confidence[k].length > 0);
  const searched = `${describeTaus(plan, fitted)}${fitted.length < all.length ? ', where there is a fit' : ''}`;
  const span = describePieces([spanOf(fitted.flatMap((j) => model.single[j].identified[k]))], ratios);
  if (row.sign === 'undetermined') {
    const signAt = (j: number): Breakdown['sign'] => signOf(model.single[j].confidence[k]);
    const clear = outward(plan).find((j) => ['positive', 'negative'].includes(signAt(j)));
    return clear === undefined
      ? ` The interval takes in ${nothing(found)} for all the dependence searched (${searched}), over which the estimate is ${span}.`
      : ` The interval takes in ${nothing(found)}, but at τ = ${plan.taus[clear]} it lies wholly ${signAt(clear) === 'positive' ? 'above' : 'below'}.${compareWithYardsticks(found, plan.taus[clear], true)}`;
  }
  if (row.tau === null) {
    const reach = Math.max(...fitted.map((j) => Math.abs(plan.taus[j])));
    return ` It stays ${side(found, row.sign)}, with its interval, for all the dependence searched (${searched}), over which the estimate is ${span}.${compareWithYardsticks(found, reach, false)}`;
  }
  const tipping = row.tippingPoint ?? row.tau;
  return ` Dependence of τ = ${lostAt(row)} is enough to overturn that${inHazards(found, tipping)}.${compareWithYardsticks(found, tipping, true)}`;
}

function spanOf(pieces: [number, number][]): [number, number] {
  return extent(pieces.flat());
}

function leadSentences(found: Sensitivity, model: ModelSets, k: number): string {
  const { terms, plan, ratios, level } = found;
  const anchor = plan.taus.indexOf(plan.anchor);
  const { identified, confidence } = model.single[anchor];
  const { kind, name } = terms[k];
  const subject =
    kind === 'intercept' ? 'the estimate' : `the ${ratios ? 'hazard ratio' : 'coefficient'} of ${name}`;
  const where = plan.anchor === 0 ? 'under independent censoring' : `at τ = ${plan.anchor}`;
  if (confidence[k].length === 0) return `${subject} cannot be given ${where}: ${model.failures?.[anchor]}.`;
  const finding = `${subject} is ${describePieces(identified[k], ratios)} (${formatPercent(level)} interval ${describePieces(confidence[k], ratios)}) ${where}.`;
  if (!varies(found) || model.unmoved) return finding;
  if (kind !== 'intercept') return finding + fate(found, model, k);
  // A duration's being above zero is no finding.
  const span = spanOf(model.single.flatMap((sets) => sets.identified[k]));
  return `${finding} Over the dependence searched (τ = ${describeRange(extent(plan.taus))}) it is ${describePieces([span])}.`;
}

/** Completes "x …". */
function clause(found: Sensitivity, row: Breakdown, patchy: boolean): string {
  const { sign, tau, gaps } = row;
  if (sign === 'failed' || sign === 'empty') return 'has no estimate';
  if (sign === 'undetermined')
    return `is not told from ${nothing(found)}${varies(found) ? ` even at τ = ${tau}` : ''}`;
  if (!varies(found)) return `is ${side(found, sign)}`;
  if (tau !== null) return `is ${side(found, sign)} until τ = ${lostAt(row)}`;
  return `stays ${side(found, sign)} ${gaps || patchy ? 'wherever there is a fit' : 'throughout'}`;
}

/** A regressor with more terms than this is summed up in one clause. */
const MOST_TERMS = 3;

/** A clause for each regressor, in the user's order. */
function clauses(found: Sensitivity, model: ModelSets, except?: number): string[] {
  const sources =
    found.terms.length > 1 ? [...termsBySource(found.terms)] : [[found.terms[0].source, [0]] as const];
  return sources.flatMap(([source, own]) => {
    const rows = own.map((k) => breakdownOf(found, model, k));
    if (own.length <= MOST_TERMS)
      return rows.flatMap((row, at) =>
        own[at] === except ? [] : `${row.term} ${clause(found, row, rejectedAt(model).length > 0)}`,
      );
    const kept = rows.filter(
      ({ sign, tau, gaps }) => ['positive', 'negative'].includes(sign) && tau === null && !gaps,
    );
    return `${source} has a clear sign${varies(found) ? ' throughout' : ''} in ${kept.length} of its ${own.length} terms`;
  });
}

const capital = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** The values of τ at which a joint set is empty. */
function rejectedAt({ single, failures }: ModelSets): number[] {
  return [...single.keys()].filter((j) => single[j].confidence[0].length === 0 && !failures?.[j]);
}

/** `lead` is the term that gets the full sentence. */
function describeModel(found: Sensitivity, model: ModelSets, lead: number): string {
  const { plan, ratios } = found;
  const opening = (text: string): string => (model.label ? `For ${model.label}, ${text}` : capital(text));
  const still =
    model.unmoved && varies(found)
      ? ' No dropout comes before that quantile, so dependence cannot move it.'
      : '';
  const empty = rejectedAt(model);
  const misfit = `no linear model fits at ${describeTaus(plan, empty)}`;
  if (empty.length === plan.taus.length)
    return opening(`${misfit}, so nothing is concluded about its coefficients.`);
  if (empty.length > 0)
    return opening(
      `${misfit}, which casts doubt on the rest. Where one does fit, the coefficient of ${clauses(found, model).join('; that of ')}.`,
    );
  const others = clauses(found, model, lead);
  const rest =
    others.length > 0
      ? ` Of the other ${ratios ? 'hazard ratios' : 'coefficients'}, ${others.join('; ')}.`
      : '';
  return opening(leadSentences(found, model, lead)) + rest + still;
}

/** The verdict is about the first model, and names any τ at which any model has no fit. The others are findings. */
export function describeFindings(
  found: Sensitivity,
  lead: number = shownTerms(found)[0],
): { verdict: string; findings: string[] } {
  const { models, plan, dropouts } = found;
  const [first, ...others] = models.map((model) => describeModel(found, model, lead));
  const caveats = models.flatMap((model, m) => {
    const about = models.length > 1 ? ` for ${model.label}` : '';
    const failed = [...plan.taus.keys()].filter((j) =>
      model.single[j].confidence.every((pieces) => pieces.length === 0),
    );
    if (failed.length === 0 || (found.pointwise ? plan.taus.length === 1 : m === 0)) return [];
    return found.pointwise
      ? ` There is no fit${about} at ${describeTaus(plan, failed)}, where nothing is known.`
      : ` No linear model fits${about} at ${describeTaus(plan, failed)}.`;
  });
  const dependent = plan.taus.some((tau) => tau !== 0);
  const idle = dependent && dropouts.count === 0;
  return {
    verdict: `${idle ? 'There are no dropouts, so there is nothing to be sensitive to. ' : ''}${first}${caveats.join('')}`,
    findings: [
      ...(others.length > 6 ? [...others.slice(0, 5), 'The tables have the others.'] : others),
      ...(dependent ? [dropouts.finding] : []),
      ...(dependent && !idle
        ? [
            `τ is the rank correlation between the duration and the time of dropout among like rows, under the ${familyLabel(plan.family)} copula. Above zero, dropouts would have had the event sooner than those who stayed.`,
          ]
        : []),
    ],
  };
}
