/**
 * Cox's partial likelihood at given coefficients, with its derivatives and residuals. The information is
 * Σ expected·x·x′ over rows less Σ mean·mean′ over event times: two tall products, and no p² work in the walk.
 */
import { addBlock, type Matrix, zeros } from '../../numeric/matrix';
import { OuterSum } from '../../numeric/outer-sum';
import { addRow, apply, applyTransposed, gram } from '../../numeric/products';
import { pickRows } from '../../numeric/tall';
import { gather } from '../../numeric/vector';
import type { Clusters } from '../sampling';
import type { RiskSets } from './risk-sets';

export type Ties = 'efron' | 'breslow';

/** `x` holds the rows of `sets`, in that order. */
export interface CoxModel {
  x: Matrix;
  sets: RiskSets;
  ties: Ties;
}

/**
 * What the walk knows at one event time. Efron's rule takes tied events out by equal steps, at each of which the
 * risk set's mean is `mean` + shift·`lean`. Under Breslow's, and without ties, every shift is zero.
 */
interface Step {
  /** The weight of the events. */
  events: number;
  /** Whether there are several steps. If not, the risk set's `total` stands in for `logRisk`, which few walks need. */
  split: boolean;
  total: number;
  /** Averaged over the steps, so their shifts sum to zero. */
  mean: Float64Array;
  lean: Float64Array;
  /** Over the steps: Σ weight·shift², Σ weight·log(total risk), and the hazard, alone and times the shift. */
  spread: number;
  logRisk: number;
  hazard: number;
  hazardShift: number;
  /** The part of those two that the tied events are spared. */
  spared: number;
  sparedShift: number;
}

/** A running total that has fallen this far below its peak has lost too many digits, and is summed afresh. */
const CANCELLED = 1e-7;

const rowsByEntry = new WeakMap<CoxModel, Matrix>();

function addStep(means: OuterSum, { mean, events, lean, spread }: Step, multiplier: number): void {
  means.add(mean, multiplier * events);
  if (spread > 0) means.add(lean, multiplier * spread);
}

type Derivatives = Pick<PartialLikelihood, 'score' | 'information' | 'moments'>;

function takeSteps(step: Step, count: number, total: number, tiedRisk: number): number {
  const share = step.events / count;
  let [shifts, squares] = [0, 0];
  step.logRisk = step.hazard = step.hazardShift = step.spared = step.sparedShift = 0;
  for (let j = 0; j < count; j++) {
    const gone = j / count;
    const left = total - gone * tiedRisk;
    const [shift, hazard] = [(gone * tiedRisk) / left, share / left];
    shifts += shift;
    squares += shift * shift;
    step.logRisk += share * Math.log(left);
    step.hazard += hazard;
    step.hazardShift += hazard * shift;
    step.spared += gone * hazard;
    step.sparedShift += gone * hazard * shift;
  }
  const centre = shifts / count;
  step.spread = share * (squares - shifts * centre);
  step.hazardShift -= centre * step.hazard;
  step.sparedShift -= centre * step.spared;
  return centre;
}

function greatestOf(values: Float64Array, from: number, to: number): number {
  let top = -Infinity;
  for (let i = from; i < to; i++) if (values[i] > top) top = values[i];
  return top;
}

/** Turns some rows' indices into their risks, and adds those of their events to `value`. */
function exponentiate(
  risk: Float64Array,
  { event, weight }: RiskSets,
  from: number,
  to: number,
  top: number,
  value: number,
): number {
  let total = +value;
  for (let i = from; i < to; i++) {
    total += event[i] * weight[i] * (risk[i] - top);
    risk[i] = weight[i] * Math.exp(risk[i] - top);
  }
  return total;
}

/** Running sums of the jumps, each with its rounding beside it, since a late entrant takes a difference of two. */
function cumulate(hazard: Float64Array, fresh: Uint8Array, multiplier?: Float64Array): Float64Array {
  const sums = new Float64Array(2 * hazard.length);
  for (let k = 0, total = 0, error = 0; k < hazard.length; k++) {
    if (fresh[k]) total = error = 0;
    const jump = multiplier ? multiplier[k] * hazard[k] : hazard[k];
    const next = total + jump;
    error += Math.abs(total) >= Math.abs(jump) ? total - next + jump : jump - next + total;
    sums[2 * k] = total = next;
    sums[2 * k + 1] = error;
  }
  return sums;
}

export class PartialLikelihood {
  readonly value: number;
  readonly score: Float64Array;
  readonly information: Matrix;
  /** The information before the risk sets' means are taken out, against which a lack of it is judged. */
  readonly moments: Matrix;
  /** Each row's weight times exp(x′β − offset), with an offset for each event time that keeps it from overflowing. */
  private readonly risk: Float64Array;
  private readonly offset: Float64Array;
  private readonly hazard: Float64Array;
  private readonly spared: Float64Array;

  constructor(
    readonly model: CoxModel,
    readonly coefficients: Float64Array,
  ) {
    const { x, sets } = model;
    const { exits, fresh } = sets;
    const risk = (this.risk = apply(x, coefficients));
    [this.offset, this.hazard, this.spared] = [0, 1, 2].map(() => new Float64Array(fresh.length));
    let value = 0;
    for (let from = 0, to = 1; from < fresh.length; from = to++) {
      while (to < fresh.length && !fresh[to]) to++;
      const top = greatestOf(risk, exits[from], exits[to]);
      value = exponentiate(risk, sets, exits[from], exits[to], top, value);
      this.offset.fill(top, from, to);
    }
    const means = new OuterSum(x.columns, fresh.length);
    let logRisk = 0;
    this.walk((k, step) => {
      addStep(means, step, 1);
      logRisk += step.split ? step.logRisk : step.events * Math.log(step.total);
      this.hazard[k] = step.hazard;
      this.spared[k] = step.spared;
    });
    this.value = value - logRisk;
    ({
      score: this.score,
      information: this.information,
      moments: this.moments,
    } = this.derivativesFrom(means));
  }

  /** Σ g·U and Σ g·I over the event times, for two multipliers g of each, in one walk. */
  derivatives(first: Float64Array, second: Float64Array): [Derivatives, Derivatives] {
    const [one, other] = [first, second].map(({ length }) => new OuterSum(this.model.x.columns, length));
    this.walk((k, step) => {
      addStep(one, step, first[k]);
      addStep(other, step, second[k]);
    });
    return [this.derivativesFrom(one, first), this.derivativesFrom(other, second)];
  }

  private derivativesFrom(means: OuterSum, multiplier?: Float64Array): Derivatives {
    const { x } = this.model;
    const expected = this.expected(multiplier);
    const moments = gram(x, expected);
    const information = { ...moments, values: moments.values.slice() };
    addBlock(information, means.sum(), 0, 0, -1);
    return { score: applyTransposed(x, this.excess(expected, multiplier)), information, moments };
  }

  /** The logarithm of the baseline hazard's jump at each event time, where x is zero. */
  logBaseline(): Float64Array {
    return this.hazard.map((jump, k) => Math.log(jump) - this.offset[k]);
  }

  /** Each row's expected events, times its weight: its cumulative hazard over its time at risk. */
  expected(multiplier?: Float64Array): Float64Array {
    const { first, last, fresh, event } = this.model.sets;
    const { spared, risk } = this;
    const sums = cumulate(this.hazard, fresh, multiplier);
    const expected = new Float64Array(risk.length);
    for (let i = 0; i < risk.length; i++) {
      const from = 2 * first[i];
      const k = last[i];
      const met = fresh[first[i]]
        ? sums[2 * k] + sums[2 * k + 1]
        : sums[2 * k] - sums[from - 2] + (sums[2 * k + 1] - sums[from - 1]);
      expected[i] = risk[i] * (met - event[i] * spared[k] * (multiplier ? multiplier[k] : 1));
    }
    return expected;
  }

  /**
   * Each row's weighted share of the score with this multiplier, summed within clusters. `clusters` is indexed as the
   * input was. Without it there is a residual for each row of the risk sets, in their order.
   */
  scoreResiduals(clusters?: Clusters, multiplier?: Float64Array): Matrix {
    const { x, sets } = this.model;
    const { rows, event, weight, exits, entries, byEntry, fresh } = sets;
    const width = x.columns;
    const residuals = zeros(clusters?.count ?? rows.length, width);
    const out = residuals.values;
    const place = (i: number): number => width * (clusters ? clusters.codes[rows[i]] : i);
    const add = (i: number, v: Float64Array, factor: number): void => {
      for (let j = 0, at = place(i); j < width; j++) out[at + j] += factor * v[j];
    };
    const excess = this.excess(this.expected(multiplier), multiplier);
    for (let i = 0; i < rows.length; i++) addRow(x, i, excess[i], out, place(i));
    // Σ hazard·mean over the later times. A row gets its change between the two ends of its time at risk.
    const later = new Float64Array(width);
    this.walk((k, { mean, lean, hazard, hazardShift, spared, sparedShift }) => {
      const g = multiplier ? multiplier[k] : 1;
      for (let i = exits[k]; i < exits[k + 1]; i++) {
        add(i, later, -this.risk[i]);
        if (!event[i]) continue;
        add(i, mean, -g * (weight[i] + this.risk[i] * spared));
        if (sparedShift !== 0) add(i, lean, -g * this.risk[i] * sparedShift);
      }
      for (let j = 0; j < width; j++) later[j] += g * (hazard * mean[j] + hazardShift * lean[j]);
      for (let at = entries[k]; at < entries[k + 1]; at++) add(byEntry[at], later, this.risk[byEntry[at]]);
      if (fresh[k]) later.fill(0);
    });
    return residuals;
  }

  /** Visits each event time, last first, with its weighted Schoenfeld residuals summed and the weight of its events. */
  schoenfeld(visit: (k: number, residual: Float64Array, events: number) => void): void {
    const { x, sets } = this.model;
    const residual = new Float64Array(x.columns);
    this.walk((k, { mean, events }) => {
      for (let j = 0; j < residual.length; j++) residual[j] = -events * mean[j];
      for (let i = sets.exits[k]; i < sets.exits[k + 1]; i++)
        if (sets.event[i]) addRow(x, i, sets.weight[i], residual, 0);
      visit(k, residual, events);
    });
  }

  /** Observed less expected events, in place. */
  private excess(expected: Float64Array, multiplier?: Float64Array): Float64Array {
    const { event, weight, last } = this.model.sets;
    for (let i = 0; i < expected.length; i++)
      expected[i] = event[i] * weight[i] * (multiplier ? multiplier[last[i]] : 1) - expected[i];
    return expected;
  }

  /** Goes back through the event times. Rows join the sums at their exit, and leave them at their entry. */
  private walk(visit: (k: number, step: Step) => void): void {
    const { x, sets, ties } = this.model;
    const { exits, entries, first, fresh, event, weight } = sets;
    const { risk } = this;
    const width = x.columns;
    const [sums, mean, lean] = [0, 1, 2].map(() => new Float64Array(width));
    const step = {
      events: 0,
      split: false,
      total: 0,
      mean,
      lean,
      spread: 0,
      logRisk: 0,
      hazard: 0,
      hazardShift: 0,
      spared: 0,
      sparedShift: 0,
    };
    let entering: { x: Matrix; risk: Float64Array } | undefined;
    let total = 0;
    let peak = 0;
    for (let k = fresh.length - 1, end = risk.length; k >= 0; k--) {
      let count = 0;
      step.events = 0;
      for (let i = exits[k]; i < exits[k + 1]; i++) {
        total += risk[i];
        addRow(x, i, risk[i], sums, 0);
        count += event[i];
        step.events += event[i] * weight[i];
      }
      if (total < CANCELLED * peak) {
        total = peak = 0;
        sums.fill(0);
        for (let i = exits[k]; i < end; i++) {
          if (first[i] > k) continue;
          total += risk[i];
          addRow(x, i, risk[i], sums, 0);
        }
      }
      if (total > peak) peak = total;
      for (let j = 0, scale = 1 / total; j < width; j++) mean[j] = sums[j] * scale;
      step.split = count > 1 && ties === 'efron';
      if (step.split) this.splitTies(k, step, count, total);
      else {
        step.spread = step.hazardShift = step.spared = step.sparedShift = 0;
        step.total = total;
        step.hazard = step.events / total;
      }
      visit(k, step);
      if (fresh[k]) {
        total = peak = 0;
        end = exits[k];
        sums.fill(0);
      } else {
        for (let at = entries[k]; at < entries[k + 1]; at++) {
          entering ??= this.inOrderOfEntry();
          total -= entering.risk[at];
          addRow(entering.x, at, -entering.risk[at], sums, 0);
        }
      }
    }
  }

  /** Under late entry, copies that spare the walk a miss of the cache at every row. */
  private inOrderOfEntry(): { x: Matrix; risk: Float64Array } {
    const { model } = this;
    const { byEntry } = model.sets;
    if (!rowsByEntry.has(model)) rowsByEntry.set(model, pickRows(model.x, byEntry));
    return { x: rowsByEntry.get(model) as Matrix, risk: gather(this.risk, byEntry) };
  }

  private splitTies(k: number, step: Step, count: number, total: number): void {
    const { x, sets } = this.model;
    const { mean, lean } = step;
    let tiedRisk = 0;
    lean.fill(0);
    for (let i = sets.exits[k]; i < sets.exits[k + 1]; i++) {
      if (!sets.event[i]) continue;
      tiedRisk += this.risk[i];
      addRow(x, i, this.risk[i], lean, 0);
    }
    const centre = takeSteps(step, count, total, tiedRisk);
    for (let j = 0; j < mean.length; j++) {
      lean[j] = tiedRisk > 0 ? mean[j] - lean[j] / tiedRisk : 0;
      mean[j] += centre * lean[j];
    }
  }
}
