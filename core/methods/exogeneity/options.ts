import * as z from 'zod';
import { event, instrumentPrompt, time, treatmentPrompt } from '../../model/duration-options';
import type { OptionsOf } from '../../model/method';
import { expression, replications } from '../../model/options';
import { askColumn, askColumns, asked } from '../../model/prompts';
import { ROLES } from '../../model/roles';

export const options = {
  time,
  event,
  treatment: asked(expression.describe('The treatment, in categories.'), askColumn(treatmentPrompt)),
  instrument: asked(
    expression.describe('In categories. It shifts the treatment, and affects the duration in no other way.'),
    askColumn(instrumentPrompt),
  ),
  covariates: asked(
    z
      .array(expression)
      .max(50)
      .default([])
      .describe('Categories to hold fixed. bin(x, k) serves for a continuous one.'),
    askColumns({ title: 'Hold any categories fixed? Tick any, or none.', role: ROLES.category }),
  ),
  bootstrap: z
    .enum(['A', 'B'])
    .default('A')
    .describe("A draws censoring times afresh. B keeps what is known of each row's own."),
  weights: z
    .enum(['equal', 'share'])
    .default('equal')
    .describe('How the Cramér–von Mises statistic weighs the groups of covariates and instrument.'),
  trim: z.number().min(0).max(0.99).default(0).describe('Ranks above 1 minus this are left out.'),
  ranks: z
    .enum(['interpolated', 'step'])
    .default('interpolated')
    .describe("Interpolated ranks keep the test's power when times are tied. Step ranks are the paper's."),
  replications,
};

export type Options = OptionsOf<typeof options>;
