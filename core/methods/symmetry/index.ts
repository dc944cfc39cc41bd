import { defineMethod } from '../../model/method';
import { jointBootstrap, marginalBootstrap, pairsBootstrap } from './bootstrap';
import { display } from './display';
import { findings } from './findings';
import { fitSymmetry } from './fit';
import { options } from './options';

export const symmetry = defineMethod({
  id: 'symmetry',
  title: 'Test of conditional symmetry',
  command: { id: 'testSymmetry', title: 'Test Conditional Symmetry' },
  summary:
    "Powell's trimmed estimators beside tobit and least squares, and tests of the symmetry that they need.",
  citation:
    'Chen, T. and Tripathi, G. (2013). A simple consistent test of conditional symmetry in symmetrically trimmed tobit models. CREA Discussion Paper 2014-04, University of Luxembourg. Powell, J. L. (1986). Symmetrically trimmed least squares estimation for tobit models. Econometrica 54, 1435–1460.',
  options,
  givesModel: true,
  kernels: [marginalBootstrap, jointBootstrap, pairsBootstrap],
  async run(context, given) {
    const fit = await fitSymmetry(context, given);
    const { regression, residuals, tests, estimates, objective, logLikelihood } = fit;
    const found = findings(fit, given, context.notes);
    return {
      ...found,
      rows: { ...regression.rows, informative: residuals.length },
      tests,
      estimates,
      draws: Object.fromEntries(
        [fit.marginal, fit.joint ?? []].flat().map(({ test, draws }) => [test.name, draws]),
      ),
      extras: { objective, informativeShare: residuals.length / regression.sample.y.length, logLikelihood },
      display: () => display(fit, found.conclusion, given),
    };
  },
});
