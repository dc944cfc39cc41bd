/** The options that the analyses of dependent censoring share. */
import * as z from 'zod';
import { FAMILIES, type FamilyName } from '../../estimators/sensitivity/copulas';
import { expression } from '../options';
import { type Answers, askChoice, askCoding, askColumn, asked, type PromptFor } from '../prompts';
import type { Role } from '../roles';

/** Whether the palette asks for an option, given the answers so far. */
type When = (answers: Answers) => boolean;

const FORMS = [
  { label: 'Clayton', description: 'strongest among long durations', value: 'clayton' },
  { label: 'Gumbel', description: 'strongest among short durations', value: 'gumbel' },
  { label: 'Frank', description: 'even throughout, and may be negative', value: 'frank' },
];

export function copulaOption(
  usual: FamilyName,
  when?: When,
): z.ZodDefault<z.ZodEnum<{ [Name in FamilyName]: Name }>> {
  const forms = [...FORMS].sort((a, b) => Number(b.value === usual) - Number(a.value === usual));
  return asked(
    z
      .enum(Object.keys(FAMILIES) as FamilyName[])
      .default(usual)
      .describe('The family of the dependence between duration and censoring.'),
    askChoice('What form might the dependence take?', forms, when),
  );
}

/** Independence, then two ranges that grow from it to `from` and `to` times 0.2 and 0.5. */
export const growingRanges = (from: -1 | 0, to: 0 | 1): number[][] =>
  [0, 0.2, 0.5].map((size) => [from * size + 0, to * size]);

export const DIRECTIONS = {
  positive: { label: 'Positive', description: 'τ from 0 to 0.5', value: growingRanges(0, 1) },
  negative: { label: 'Negative', description: 'τ from -0.5 to 0', value: growingRanges(-1, 0) },
  either: { label: 'Either', description: 'τ from -0.5 to 0.5', value: growingRanges(-1, 1) },
  none: { label: 'None', description: 'censoring is independent', value: [[0, 0]] },
};

/** Offers those of the directions that the chosen copula can take, and asks nothing if only one is left. */
export function tauOption(
  byDefault: string,
  directions: (keyof typeof DIRECTIONS)[],
  when?: When,
): z.ZodOptional<z.ZodArray<z.ZodArray<z.ZodNumber>>> {
  const ask: PromptFor = (key) => (columns, answers) => {
    const choices = directions
      .map((direction) => DIRECTIONS[direction])
      .filter(({ value }) => answers.copula === 'frank' || value.flat().every((tau) => tau >= 0));
    return choices.length > 1
      ? askChoice('In which direction?', choices, when)(key)(columns, answers)
      : undefined;
  };
  return asked(
    z
      .array(z.array(z.number()).length(2))
      .min(1)
      .max(20)
      .optional()
      .describe(`Ranges of Kendall's τ. By default ${byDefault}.`),
    ask,
  );
}

const DROPOUT: Role = {
  name: /drop|lost|withdr|^left|attrit|ltfu/i,
  fits: ({ distinct }) => Number(distinct >= 2 && distinct <= 6),
};

export function dropoutOption(when?: When): z.ZodOptional<z.ZodString> {
  return asked(
    expression
      .optional()
      .describe(
        'True on the censored rows whose censoring may be dependent. By default every censored row, less those at their "censoringPoint" or at a common end of follow-up.',
      ),
    askColumn({
      title: 'Does a column tell the dropouts from those who were followed to the end?',
      role: DROPOUT,
      example: 'status == 1',
      none: 'No: any censored row may be a dropout',
      when,
    }),
    askCoding('a dropout'),
  );
}

export const censoringPoint = expression
  .optional()
  .describe('When follow-up was planned to end. A row that is censored there is no dropout.');

export const quantileTies = z
  .enum(['spread', 'step'])
  .optional()
  .describe(
    'Whether tied events are spread evenly since the previous distinct time, or left as a step. By default they are spread where one time has more than √n/4 events.',
  );
