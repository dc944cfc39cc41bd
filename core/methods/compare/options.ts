import * as z from 'zod';
import type { OptionsOf } from '../../model/method';

const name = z.string().min(1);
const terms = z.array(name);

const model = z.union([
  name,
  z.strictObject({
    name: name.describe('The name of the analysis.'),
    estimator: name.optional().describe('Another of its estimators than the main one, such as "ols".'),
    label: name.optional().describe("The column's heading."),
  }),
]);

export const options = {
  models: z
    .array(model)
    .min(1)
    .max(12)
    .describe(
      'Other analyses of this config, by name. Each gives a column, or one for each of its quantiles.',
    ),
  title: name.optional().describe("The table's caption."),
  keep: terms.optional().describe('Shows only these terms, regressors or factors, in this order.'),
  drop: terms.optional().describe('Leaves these out. The note under the table says so.'),
  order: terms.optional().describe('Puts these first.'),
  show: z
    .enum(['errors', 'intervals'])
    .optional()
    .describe(
      'What stands under each estimate. By default intervals if all are ratios, and otherwise errors.',
    ),
  stars: z
    .union([z.boolean(), z.array(z.number().gt(0).lt(1)).min(1).max(4)])
    .optional()
    .describe('Marks p-values below 0.1, 0.05 and 0.01, or below those of a list.'),
  ratios: z.boolean().default(true).describe('Shows hazard ratios, and not their logarithms.'),
  decimals: z
    .int()
    .min(0)
    .max(8)
    .optional()
    .describe("By default as many as each row's precision calls for."),
};

export type Options = Omit<OptionsOf<typeof options>, 'where' | 'level'>;
export type Choice = Exclude<Options['models'][number], string>;

export const choicesOf = ({ models }: Options): Choice[] =>
  models.map((item) => (typeof item === 'string' ? { name: item } : item));
