import * as z from 'zod';
import { type DesignName, DESIGNS } from '../../model/simulation-designs';
import type { OptionsOf } from '../../model/method';
import { type Answers, askChoice, asked, type PromptFor, typedNumber } from '../../model/questions/prompts';
import { formatCount } from '../../words';

const askDesign: PromptFor = () => () => ({
  title: 'Which design? Your own can be written in a config.',
  choices: Object.entries(DESIGNS).map(([design, { description, grid }]) => ({
    label: design,
    detail: description,
    answer: { design, grid },
  })),
});

const askSize: PromptFor = () => (_, answers) => {
  const { n } = DESIGNS[answers.design as DesignName].parameters;
  const answer = (size: number): Answers | string =>
    Number.isInteger(size) && size >= 10
      ? { parameters: { n: size } }
      : 'Give a whole number of at least 10.';
  return {
    title: 'How many rows in each sample?',
    choices: [
      { label: formatCount(n), description: "the design's own", answer: {} },
      typedNumber('Type a number…', 'Rows in each sample', answer),
    ],
  };
};

const numbers = z.record(z.string(), z.number());
const formula = z.string().min(1);

const writtenDesign = z.strictObject({
  columns: z
    .record(z.string(), formula)
    .describe('Each column, in order, from random draws, the parameters and earlier columns.'),
  keep: formula
    .optional()
    .describe('Rows are drawn until n of them pass this, which gives a truncated sample.'),
});

export const options = {
  design: asked(
    z
      .union([z.enum(Object.keys(DESIGNS) as DesignName[]), writtenDesign])
      .describe("A paper's design by name, or one of your own."),
    askDesign,
  ),
  parameters: asked(
    numbers
      .default({})
      .describe(
        'Fixed values. n is the sample size. In most named designs, "censoring" sets the share censored.',
      ),
    askSize,
  ),
  grid: z
    .record(z.string(), z.array(z.number()).min(1).max(100))
    .default({})
    .describe('Values to vary. Every combination is run, and the first parameter lies along the charts.'),
  analysis: z
    .looseObject({})
    .optional()
    .describe(
      "What to run on each sample. With a named design it need hold only what differs from the design's own.",
    ),
  truth: z
    .record(z.string(), z.union([z.number(), formula]))
    .optional()
    .describe('The true value of each term, for bias and coverage. It may use the parameters.'),
  samples: asked(
    z.int().min(2).max(1_000_000).default(1000).describe('Samples for each combination.'),
    askChoice('How many samples for each setting?', [
      { label: '200', description: 'rates within about 7 points', value: 200 },
      { label: '1,000', description: 'within about 3 points', value: 1000 },
      { label: '10,000', description: 'within about 1 point', value: 10_000 },
    ]),
  ),
  bootstrap: asked(
    z
      .enum(['full', 'warp-speed'])
      .default('full')
      .describe(
        'A whole bootstrap in each sample, or one replicate in each, pooled into one critical value.',
      ),
    askChoice(
      'How should the bootstrap be simulated?',
      [
        {
          label: 'Fast',
          description: 'one replicate for each sample, pooled: approximate',
          value: 'warp-speed',
        },
        { label: 'Full', description: 'the test exactly as you would run it', value: 'full' },
      ],
      ({ design }) => design !== 'devereux-tripathi' && design !== 'fan-liu',
    ),
  ),
  sizes: z
    .array(z.number().gt(0).lt(1))
    .min(1)
    .max(10)
    .optional()
    .describe('Nominal sizes at which to count rejections. By default 1 minus "level".'),
};

export type Options = OptionsOf<typeof options>;
