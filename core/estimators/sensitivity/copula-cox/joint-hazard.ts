/**
 * The joint cumulative hazard H(a, b) = −log C(e^−a, e^−b). With ψ(a) = φ(e^−a) it is ψ⁻¹(ψ(a) + ψ(b)), so
 * ∂H/∂a = ψ′(a)/ψ′(H), and every higher derivative follows from those of L = log ψ′ at a, b and H.
 */
import { type Copula, type Generator, generatorOf, logAddExp } from '../copulas';

export const [CENSORED, EVENT, DROPOUT] = [0, 1, 2];

/** One is filled afresh for each row. */
export class Joint {
  /** −H, plus log ∂H/∂a for an event or log ∂H/∂b for a dropout. */
  value = 0.5;
  /** ∂H/∂a and ∂H/∂b. */
  byA = 0.5;
  byB = 0.5;
  /** L′ and L″. */
  slopeA = 0.5;
  slopeB = 0.5;
  slopeH = 0.5;
  bendA = 0.5;
  bendB = 0.5;
  bendH = 0.5;
  /** The two cumulative hazards, which the caller sets. */
  a = 0.5;
  b = 0.5;
}

export type JointHazard = (joint: Joint, status: number) => void;

const { exp, log, expm1, log1p, abs, max, min } = Math;

export const independent: JointHazard = (joint) => {
  joint.value = -joint.a - joint.b;
  joint.byA = joint.byB = 1;
  joint.slopeA = joint.slopeB = joint.slopeH = joint.bendA = joint.bendB = joint.bendH = 0;
};

const clayton =
  (k: number): JointHazard =>
  (joint, status) => {
    const { a, b } = joint;
    const top = max(a, b);
    const total = top + log1p(-exp(-k * abs(a - b)) * expm1(-k * min(a, b))) / k;
    joint.value = (status === CENSORED ? 0 : k * ((status === EVENT ? a : b) - total)) - total;
    joint.byA = exp(k * (a - total));
    joint.byB = exp(k * (b - total));
    joint.slopeA = joint.slopeB = joint.slopeH = k;
    joint.bendA = joint.bendB = joint.bendH = 0;
  };

const gumbel =
  (k: number): JointHazard =>
  (joint, status) => {
    const { a, b } = joint;
    const top = max(a, b);
    const total = top * (1 + (min(a, b) / top) ** k) ** (1 / k);
    const logByA = (k - 1) * log(a / total);
    const logByB = (k - 1) * log(b / total);
    joint.value = (status === CENSORED ? 0 : status === EVENT ? logByA : logByB) - total;
    joint.byA = exp(logByA);
    joint.byB = exp(logByB);
    joint.bendA = -(joint.slopeA = (k - 1) / a) / a;
    joint.bendB = -(joint.slopeB = (k - 1) / b) / b;
    joint.bendH = -(joint.slopeH = (k - 1) / total) / total;
  };

/** With z = k·e^−a, ψ′ is z/(e^z − 1), L′ is z + ψ′ − 1, and L″ is (z + ψ′)(ψ′ − 1). */
function frank(k: number): JointHazard {
  const [least, whole] = [exp(-k), expm1(-k)];
  return (joint, status) => {
    const zA = k * exp(-joint.a);
    const zB = k * exp(-joint.b);
    // e^−z and e^−z − 1, each to full precision, mostly for the price of one.
    const powerA = exp(-zA);
    const powerB = exp(-zB);
    const lessA = abs(zA) < 0.01 ? expm1(-zA) : powerA - 1;
    const lessB = abs(zB) < 0.01 ? expm1(-zB) : powerB - 1;
    const lessH = (lessA * lessB) / whole;
    const powerH = lessH > -0.5 ? 1 + lessH : (powerA * lessB + least - powerB) / whole;
    const zH = abs(lessH) < 0.01 ? -log1p(lessH) : -log(powerH);
    const atA = (-zA * powerA) / lessA;
    const atB = (-zB * powerB) / lessB;
    const atH = (-zH * powerH) / lessH;
    joint.byA = atA / atH;
    joint.byB = atB / atH;
    joint.value = log((zH / k) * (status === CENSORED ? 1 : status === EVENT ? joint.byA : joint.byB));
    joint.slopeA = zA + atA - 1;
    joint.slopeB = zB + atB - 1;
    joint.slopeH = zH + atH - 1;
    joint.bendA = (zA + atA) * (atA - 1);
    joint.bendB = (zB + atB) * (atB - 1);
    joint.bendH = (zH + atH) * (atH - 1);
  };
}

/** For any family, at several times the cost. L″ is a central difference. */
export function fromGenerator({ logValue, logSlope, bend, inverse }: Generator): JointHazard {
  const level = (h: number): number => logSlope(exp(-h)) - h;
  const slope = (h: number): number => exp(-h) * bend(exp(-h)) - 1;
  const curvature = (h: number): number => (slope(h * 1.0001) - slope(h * 0.9999)) / (0.0002 * h);
  return (joint, status) => {
    const { a, b } = joint;
    // Below this, e^−a has lost the digits of a.
    if (min(a, b) < 1e-9) return independent(joint, status);
    const total = -log(inverse(logAddExp(logValue(exp(-a)), logValue(exp(-b)))));
    const [logByA, logByB] = [level(a) - level(total), level(b) - level(total)];
    joint.value = (status === CENSORED ? 0 : status === EVENT ? logByA : logByB) - total;
    [joint.byA, joint.byB] = [exp(logByA), exp(logByB)];
    [joint.slopeA, joint.slopeB, joint.slopeH] = [slope(a), slope(b), slope(total)];
    [joint.bendA, joint.bendB, joint.bendH] = [curvature(a), curvature(b), curvature(total)];
  };
}

const CLOSED: Partial<Record<Copula['family'], (alpha: number) => JointHazard>> = { clayton, gumbel, frank };

export function jointHazard(copula: Copula): JointHazard {
  if (copula.tau === 0) return independent;
  return CLOSED[copula.family]?.(copula.alpha) ?? fromGenerator(generatorOf(copula));
}
