/** Archimedean generators φ, in logarithms so that strong dependence cannot overflow. Numbers are Nelsen's (2006). */

export interface Generator {
  logValue(u: number): number;
  /** log(−φ′). */
  logSlope(u: number): number;
  /** −φ″/φ′. */
  bend(u: number): number;
  /** φ⁻¹ of the exponential of its argument. */
  inverse(logValue: number): number;
}

const { log, exp, expm1, log1p, abs, max } = Math;

/** log(1 − e^−x). */
export const logOneMinusExp = (x: number): number => (x > 0.7 ? log1p(-exp(-x)) : log(-expm1(-x)));
export const logAddExp = (a: number, b: number): number =>
  a === b ? a + Math.LN2 : max(a, b) + log1p(exp(-abs(a - b)));

/** Past this, differences of logarithms have lost their digits, and the copula is its comonotone limit. */
export const SATURATED = 1e7;

const gumbel = (a: number): Generator => ({
  logValue: (u) => a * log(-log(u)),
  logSlope: (u) => log(a) + (a === 1 ? 0 : (a - 1) * log(-log(u))) - log(u),
  bend: (u) => (1 + (a === 1 ? 0 : (a - 1) / -log(u))) / u,
  inverse: (s) => exp(-exp(s / a)),
});

export const INDEPENDENCE = gumbel(1);

const clayton = (a: number): Generator => ({
  logValue: (u) => -a * log(u) + logOneMinusExp(-a * log(u)) - log(a),
  logSlope: (u) => -(a + 1) * log(u),
  bend: (u) => (a + 1) / u,
  inverse: (s) => exp(-logAddExp(s + log(a), 0) / a),
});

const frank = (a: number): Generator => ({
  logValue(u) {
    const odds =
      (a > 0 ? -a * u : -a * (1 - u)) + logOneMinusExp(abs(a) * (1 - u)) - logOneMinusExp(abs(a) * u);
    return odds < -36 ? odds : log(logAddExp(odds, 0));
  },
  logSlope: (u) => log(abs(a)) - max(a * u, 0) - logOneMinusExp(abs(a) * u),
  bend: (u) => -a / expm1(-a * u),
  inverse: (s) =>
    a > 0
      ? -logAddExp(s < -36 ? s : logOneMinusExp(exp(s)), -exp(s) - a) / a
      : logAddExp(-exp(s) - a + logOneMinusExp(-a), 0) / -a,
});

const nelsen9 = (a: number): Generator => ({
  logValue: (u) => log(log1p(-a * log(u))),
  logSlope: (u) => log(a / (u * (1 - a * log(u)))),
  bend: (u) => (1 - a / (1 - a * log(u))) / u,
  inverse: (s) => exp(-expm1(exp(s)) / a),
});

const nelsen12 = (a: number): Generator => ({
  logValue: (u) => a * log((1 - u) / u),
  logSlope: (u) => log(a) + (a === 1 ? 0 : (a - 1) * log((1 - u) / u)) - 2 * log(u),
  bend: (u) => (2 + (a === 1 ? 0 : (a - 1) / (1 - u))) / u,
  inverse: (s) => 1 / (1 + exp(s / a)),
});

const nelsen16 = (a: number): Generator => ({
  logValue: (u) => log((a / u + 1) * (1 - u)),
  logSlope: (u) => log1p(a / (u * u)),
  bend: (u) => (2 * a) / (u * (a + u * u)),
  inverse(s) {
    const b = exp(s) + a - 1;
    const root = Math.hypot(b, 2 * Math.sqrt(a));
    return b > 0 ? (2 * a) / (b + root) : (root - b) / 2;
  },
});

const nelsen19 = (a: number): Generator => ({
  logValue: (u) => a / u + logOneMinusExp((a * (1 - u)) / u),
  logSlope: (u) => log(a) + a / u - 2 * log(u),
  bend: (u) => (a / u + 2) / u,
  inverse: (s) => a / logAddExp(s, a),
});

const nelsen20 = (a: number): Generator => ({
  logValue: (u) => u ** -a + logOneMinusExp(expm1(-a * log(u))),
  logSlope: (u) => log(a) + u ** -a - (a + 1) * log(u),
  bend: (u) => (a * u ** -a + a + 1) / u,
  inverse: (s) => exp(-log1p(logAddExp(s - 1, 0)) / a),
});

/** τ = 1 + 4∫φ/φ′, by the tanh-sinh rule, which copes with the thin layers at both ends. */
function kendallTau({ logValue, logSlope }: Generator): number {
  const step = 1 / 32;
  let integral = 0;
  for (let t = -3; t <= 3; t += step) {
    const u = 1 / (1 + exp(-Math.PI * Math.sinh(t)));
    if (logValue(u) < SATURATED)
      integral += exp(logValue(u) - logSlope(u)) * Math.PI * Math.cosh(t) * u * (1 - u) * step;
  }
  return 1 - 4 * integral;
}

/** The α between the bounds at which a family that is monotone in α has this τ. */
function solved(
  generator: (a: number) => Generator,
  tau: number,
  rising = true,
  [least, most] = [1e-9, 1e9],
): number {
  let [low, high] = [log(least), log(most)];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (kendallTau(generator(exp(middle))) < tau === rising) low = middle;
    else high = middle;
  }
  return exp((low + high) / 2);
}

interface Family {
  generator(alpha: number): Generator;
  alpha(tau: number): number;
  reaches(tau: number): boolean;
  /** The same in words. */
  reach: string;
}

const positive = { reaches: (tau: number) => tau >= 0 && tau < 1, reach: '0 ≤ τ < 1' };
/** 0.333 is taken as a third. */
const fromAThird = { reaches: (tau: number) => tau >= 0.333 && tau < 1, reach: '1/3 ≤ τ < 1' };

export const FAMILIES = {
  clayton: { generator: clayton, alpha: (tau) => (2 * tau) / (1 - tau), ...positive },
  gumbel: { generator: gumbel, alpha: (tau) => 1 / (1 - tau), ...positive },
  frank: {
    generator: frank,
    alpha: (tau) => Math.sign(tau) * solved(frank, abs(tau)),
    reaches: (tau) => abs(tau) < 1,
    reach: '-1 < τ < 1',
  },
  'nelsen-9': {
    generator: nelsen9,
    alpha: (tau) => solved(nelsen9, tau, false, [1e-9, 1]),
    reaches: (tau) => tau >= -0.3613 && tau <= 0,
    reach: '-0.3613 ≤ τ ≤ 0',
  },
  'nelsen-12': { generator: nelsen12, alpha: (tau) => max(1, 2 / (3 * (1 - tau))), ...fromAThird },
  'nelsen-16': {
    generator: nelsen16,
    alpha: (tau) => solved(nelsen16, tau, true, [1e-14, 1e9]),
    reaches: (tau) => tau > -1 && tau < 1 / 3,
    reach: '-1 < τ < 1/3',
  },
  'nelsen-19': { generator: nelsen19, alpha: (tau) => solved(nelsen19, tau), ...fromAThird },
  'nelsen-20': { generator: nelsen20, alpha: (tau) => solved(nelsen20, tau), ...positive },
} satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;

/** As it is written in a sentence: "Clayton", "Nelsen 12". */
export function familyLabel(family: FamilyName): string {
  return family[0].toUpperCase() + family.slice(1).replace('-', ' ');
}

/** A copula as plain data. In every family τ = 0 stands for independence. */
export interface Copula {
  family: FamilyName;
  tau: number;
  alpha: number;
}

export function copulaAt(family: FamilyName, tau: number): Copula {
  return { family, tau, alpha: tau === 0 ? 0 : FAMILIES[family].alpha(tau) };
}

export function generatorOf({ family, tau, alpha }: Copula): Generator {
  return tau === 0 ? INDEPENDENCE : FAMILIES[family].generator(alpha);
}
