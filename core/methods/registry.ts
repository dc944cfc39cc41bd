import { censoringIndependence } from './censoring-independence';
import { exogeneity } from './exogeneity';
import { kaplanMeierMethod } from './kaplan-meier';
import type { Kernel, Method } from './method';
import { symmetry } from './symmetry';
import { tobit } from './tobit';

export const METHODS: readonly Method[] = [
  censoringIndependence,
  symmetry,
  exogeneity,
  kaplanMeierMethod,
  tobit,
];

export function findMethod(id: unknown): Method | undefined {
  return METHODS.find((method) => method.id === id);
}

export function findKernel(id: string): Kernel {
  const kernel = METHODS.flatMap(({ kernels = [] }) => kernels).find((candidate) => candidate.id === id);
  if (!kernel) throw new Error(`No method lists the kernel ${id}.`);
  return kernel as Kernel;
}
