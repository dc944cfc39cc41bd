import type { Kernel, Method } from '../model/method';
import { sensitivityCommand } from '../model/questions/sensitivity-command';
import { censoringIndependence } from './censoring-independence';
import { checkAssumptions } from './check-assumptions';
import { compare } from './compare';
import { complierEffects } from './complier-effects';
import { cox } from './cox';
import { describe } from './describe';
import { exogeneity } from './exogeneity';
import { hazardSensitivity } from './hazard-sensitivity';
import { kaplanMeierMethod } from './kaplan-meier';
import { quantileRegression } from './quantile-regression';
import { quantileSensitivity } from './quantile-sensitivity';
import { refreshment } from './refreshment';
import { simulation } from './simulation';
import { symmetry } from './symmetry';
import { tobit } from './tobit';

/** In the order of the menus. */
export const METHODS: readonly Method[] = [
  describe,
  checkAssumptions,
  kaplanMeierMethod,
  cox,
  censoringIndependence,
  hazardSensitivity,
  quantileRegression,
  quantileSensitivity,
  exogeneity,
  complierEffects,
  tobit,
  symmetry,
  refreshment,
  compare,
  simulation,
];

/** A palette command. One without a `method` lets its answers choose. */
export type Command = NonNullable<Method['command']> & { method?: Method };

export const COMMANDS: readonly Command[] = METHODS.flatMap((method) => [
  ...(method === hazardSensitivity ? [sensitivityCommand] : []),
  ...(method.command ? [{ ...method.command, method }] : []),
]);

export function findMethod(id: unknown): Method | undefined {
  return METHODS.find((method) => method.id === id);
}

export function findKernel(id: string): Kernel {
  const kernel = METHODS.flatMap(({ kernels = [] }) => kernels).find((candidate) => candidate.id === id);
  if (!kernel) throw new Error(`No method lists the kernel ${id}.`);
  return kernel as Kernel;
}
