import { defineMethod } from '../../model/method';
import { pValueOf } from '../../report/model-columns';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { choicesOf, options } from './options';

export const compare = defineMethod({
  id: 'compare',
  title: 'Models compared',
  summary:
    'Other analyses of the config side by side, in one table and one plot, with the tests of their assumptions.',
  citation: 'The methods of the models that are compared.',
  options,
  needs: (given) => choicesOf(given).map(({ name }) => name),
  run(context, given) {
    const comparison = fit(context.needed, given);
    const { results, columns } = comparison;
    const most = (key: string): number => Math.max(...results.map(({ rows }) => rows[key]));
    return {
      conclusion: 'estimated',
      ...findings(comparison, context.notes),
      rows: { read: most('read'), used: most('used') },
      estimates: columns.flatMap(({ result, fit, rows }) =>
        [...rows.values()].map((row) => ({ model: result.name, ...row, pValue: pValueOf(row, fit) })),
      ),
      tests: results.flatMap(({ name, tests }) => tests.map((test) => ({ model: name, ...test }))),
      citation: [...new Set(results.map(({ citation }) => citation))].join(' '),
      extras: { compared: results.map(({ name, options }) => ({ name, options })) },
      display: () => display(comparison, given),
    };
  },
});
