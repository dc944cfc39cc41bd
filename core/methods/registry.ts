import type { Kernel, Method } from '../model/method';
import { censoringIndependence } from './censoring-independence';
import { checkAssumptions } from './check-assumptions';
import { describe } from './describe';
import { exogeneity } from './exogeneity';
import { kaplanMeierMethod } from './kaplan-meier';
import { quantileSensitivity } from './quantile-sensitivity';
import { refreshment } from './refreshment';
import { simulation } from './simulation';
import { symmetry } from './symmetry';
import { tobit } from './tobit';

/** In the order of the menus. */
export const METHODS: readonly Method[] = [
  describe,
  checkAssumptions,
  censoringIndependence,
  exogeneity,
  symmetry,
  quantileSensitivity,
  refreshment,
  kaplanMeierMethod,
  tobit,
  simulation,
];

export function findMethod(id: unknown): Method | undefined {
  return METHODS.find((method) => method.id === id);
}

export function findKernel(id: string): Kernel {
  const kernel = METHODS.flatMap(({ kernels = [] }) => kernels).find((candidate) => candidate.id === id);
  if (!kernel) throw new Error(`No method lists the kernel ${id}.`);
  return kernel as Kernel;
}
