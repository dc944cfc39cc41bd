/** The options that describe a sample of durations. */
import * as z from 'zod';
import { expression } from './options';
import { askCoding, askColumn, asked } from './prompts';
import { ROLES } from './roles';
import { askIfNamed } from './sampling';

const askTime = askColumn({
  title: 'Which column is the duration?',
  role: ROLES.time,
  example: 'days(start, end)',
});

export const time = asked(
  expression.describe('The observed duration: until the event, or until censoring.'),
  askTime,
);

export const eventPrompts = (none?: string): Parameters<typeof asked>[1][] => [
  askColumn({
    title: 'Which column says that the event was seen?',
    role: ROLES.event,
    example: 'status == 2',
    none,
  }),
  askCoding('that the event was seen'),
];

export const event = asked(
  expression.describe('1, true or yes where the event was seen; 0, false or no where the row is censored.'),
  ...eventPrompts(),
);

export const censoringPointPrompt = {
  title: 'Which column is the censoring point: how long each row could have been followed?',
  role: ROLES.censoringPoint,
  example: 'days(start, interview)',
};

export const treatmentPrompt = {
  title: 'Which column is the treatment that was taken?',
  role: ROLES.treatment,
  example: 'hours > 0',
};
export const instrumentPrompt = {
  title: 'Which column is the instrument, such as a random offer?',
  role: ROLES.instrument,
  example: 'bin(distance, 3)',
};

export const entry = asked(
  expression
    .optional()
    .describe('Late entry, or the start of a spell: a row is at risk after this time, up to its own.'),
  askIfNamed({
    title: 'Do rows enter late, or hold spells with a start?',
    role: ROLES.entry,
    example: 'days(birth, enrolled)',
    none: 'No: every row is at risk from time zero',
  }),
);

export function strataOption(description: string): z.ZodDefault<z.ZodArray<z.ZodString>> {
  return z.array(expression).max(50).default([]).describe(description);
}
