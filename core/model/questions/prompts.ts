/** The questions that a palette command asks, as data. The editor only shows them. */
import type * as z from 'zod';
import { counted } from '../../words';
import { type ColumnProfile, describeColumn } from './profile';
import { isTelling, ranked, type Role, ROLES } from './roles';

/** An analysis in the making, exactly as a config file would hold it. */
export type Answers = Record<string, unknown>;

export interface TypedAnswer {
  prompt: string;
  value?: string;
  /** The answers that the text gives, or a complaint about it. */
  parse(text: string): Answers | string;
}

export type Choice = { label: string; description?: string; detail?: string } & (
  | { answer: Answers }
  | { typed: TypedAnswer }
  | { file(path: string): Answers }
  | { next(): Question }
  | { inert: true }
);

export type Question = { title: string } & (
  | { choices: Choice[] }
  /** Any number of columns. */
  | {
      options: Pick<Choice, 'label' | 'description' | 'detail'>[];
      ticked?: string[];
      answer(labels: string[]): Answers | string;
    }
);

/** Gives no question where the answers so far make it needless. */
export type Prompt = (columns: readonly ColumnProfile[], answers: Answers) => Question | undefined;

export type PromptFor = (key: string) => Prompt;
const builders = new WeakMap<z.ZodType, PromptFor[]>();

/** Marks an option as one that the palette asks for. */
export function asked<Schema extends z.ZodType>(schema: Schema, ...prompts: PromptFor[]): Schema {
  builders.set(schema, prompts);
  return schema;
}

/** A method's prompts in the order of its options. */
export function promptsOf(options: z.ZodObject): Prompt[] {
  return Object.entries(options.shape).flatMap(([key, schema]) =>
    (builders.get(schema) ?? []).map((build) => build(key)),
  );
}

export function typedExpression(key: string, example: string): Choice {
  return {
    label: 'Type an expression…',
    description: `such as ${example}`,
    typed: {
      prompt: `An expression in the columns, such as ${example}`,
      parse: (text) => (text.trim() ? { [key]: text.trim() } : 'Type an expression.'),
    },
  };
}

/** Stands first where a wrong guess would go unnoticed, so that Enter alone takes nothing. */
export const NO_GUESS: Choice = {
  label: 'Choose below',
  description: 'the data do not show which is meant',
  inert: true,
};

export function typedNumber(
  label: string,
  prompt: string,
  answer: (value: number) => Answers | string,
): Choice {
  const parse = (text: string): Answers | string =>
    text.trim() && Number.isFinite(Number(text))
      ? answer(Number(text))
      : 'Type a number, with a point as its decimal mark.';
  return { label, typed: { prompt, parse } };
}

export interface ColumnPrompt {
  title: string;
  role: Role;
  example: string;
  /** The label of a choice that leaves the option out. It comes first unless a column has a telling name. */
  none?: string;
  when?(answers: Answers): boolean;
}

export function askColumn({ title, role, example, none, when }: ColumnPrompt): PromptFor {
  return (key) => (columns, answers) => {
    if (when && !when(answers)) return undefined;
    const likely = ranked(columns, role, answers);
    const choices: Choice[] = likely.map((column) => ({
      ...describeColumn(column),
      answer: { [key]: column.name },
    }));
    const telling = role !== ROLES.cluster && isTelling(likely[0], role);
    if (none) choices.splice(telling ? 1 : 0, 0, { label: none, answer: {} });
    else if (!telling) choices.unshift(NO_GUESS);
    return { title, choices: [...choices, typedExpression(key, example)] };
  };
}

export function askColumns({
  title,
  role,
  when,
  atLeast = 0,
}: Pick<ColumnPrompt, 'title' | 'role' | 'when'> & { atLeast?: number }): PromptFor {
  return (key) => (columns, answers) =>
    when && !when(answers)
      ? undefined
      : {
          title,
          options: ranked(columns, role, answers).map(describeColumn),
          answer: (labels) =>
            labels.length < atLeast
              ? `Tick at least ${counted(atLeast, 'column')}.`
              : labels.length > 0
                ? { [key]: labels }
                : {},
        };
}

export function askChoice(
  title: string,
  choices: { label: string; description?: string; value: unknown }[],
  when?: (answers: Answers) => boolean,
): PromptFor {
  return (key) => (_, answers) =>
    when && !when(answers)
      ? undefined
      : { title, choices: choices.map(({ value, ...shown }) => ({ ...shown, answer: { [key]: value } })) };
}
