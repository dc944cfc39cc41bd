/** The questions about a limited outcome. */
import type { PileUp } from '../../data/summary';
import { formatPercent } from '../../report/format';
import { equals } from './event-coding';
import { type ColumnProfile, describeColumn, preview } from './profile';
import {
  type Answers,
  askChoice,
  askColumn,
  type Choice,
  NO_GUESS,
  type Prompt,
  typedExpression,
  typedNumber,
} from './prompts';
import { isTelling, ranked, ROLES } from './roles';

type Side = PileUp['side'];
const SIDES: Side[] = ['lower', 'upper'];
const LABELS = { lower: 'Lower limit', upper: 'Upper limit' };

const named = (columns: readonly ColumnProfile[], name: unknown): ColumnProfile | undefined =>
  columns.find((column) => column.name === name);

/** Where some rows are exempt from a limit, the pile-up lies inside the range. */
export function pilesOf(column: ColumnProfile | undefined, someRowsExempt = false): PileUp[] {
  const { pileUps = [], spike } = column?.numbers ?? {};
  return [...pileUps, ...(someRowsExempt && spike ? [spike] : [])].sort((a, b) => b.share - a.share);
}

export const describePile = ({ share }: PileUp): string => `${formatPercent(share)} of rows pile up there`;

function limitChoices(
  column: ColumnProfile | undefined,
  piles: PileUp[],
  answer: (side: Side, limit: number | string) => Answers,
): { piled: Choice[]; typed: Choice[] } {
  const { numbers } = column ?? {};
  return {
    piled: piles.map((pile) => ({
      label: `${LABELS[pile.side]} ${preview(pile.value)}`,
      description: describePile(pile),
      answer: answer(pile.side, pile.value),
    })),
    typed: SIDES.map((side) => ({
      label: `${LABELS[side]}: type it…`,
      description: numbers && `the values run from ${preview(numbers.min)} to ${preview(numbers.max)}`,
      typed: {
        prompt: `The ${side} limit: a number, a column, or an expression such as log(1000)`,
        parse: (text) =>
          text.trim()
            ? answer(side, Number.isFinite(Number(text)) ? Number(text) : text.trim())
            : 'Type the limit.',
      },
    })),
  };
}

export const askOutcome: Prompt = askColumn({
  title: 'Which column is the outcome?',
  role: ROLES.outcome,
  example: 'log(wage)',
})('outcome');

/** `several` is for a method that takes two limits, or those that the values themselves give, as in "<0.5". */
export const askLimit =
  (several: boolean): Prompt =>
  (columns, answers) => {
    const column = named(columns, answers.outcome);
    const stated = ['lower', 'upper', 'censoredBelow', 'censoredAbove'].some((key) => key in answers);
    if (answers.outcome === undefined || stated || (several && column?.detectionLimits)) return undefined;
    const piles = pilesOf(column);
    const { piled, typed } = limitChoices(column, piles, (side, limit) => ({ [side]: limit }));
    if (several && piles.length === 2) {
      const [lower, upper] = piles.map(({ value }) => value).sort((a, b) => a - b);
      const label = `Lower limit ${preview(lower)} and upper limit ${preview(upper)}`;
      piled.unshift({ label, description: 'rows pile up at both', answer: { lower, upper } });
    }
    return { title: 'Where is the limit?', choices: [...piled, ...typed] };
  };

export const askMasterLimit: Prompt = (columns, answers) => {
  const variables = [answers.outcome, answers.regressors ?? []].flat() as string[];
  const all = variables.flatMap((name) => {
    const column = named(columns, name);
    if (column && !column.numbers) return [];
    const { piled, typed } = limitChoices(column, pilesOf(column, true), (side, limit) => ({
      limits: { [name]: { [side]: limit } },
    }));
    return [...piled, ...typed].map((choice) => ({ ...choice, label: `${name}: ${choice.label}` }));
  });
  return {
    title: 'Where is the master sample cut off?',
    choices: [...all, { label: 'No limit: plain GMM', answer: {} }],
  };
};

/** Rows that pile up at a limit are censored, so this is asked only of a limit without them. */
export const askScheme: Prompt = (columns, answers) => {
  const limits = (answers.limits ?? { [String(answers.outcome)]: answers }) as Record<string, Answers>;
  const unexplained = Object.entries(limits).some(([name, own]) => {
    const piles = pilesOf(named(columns, name), true);
    return SIDES.some((side) => own[side] !== undefined && !piles.some(({ value }) => value === own[side]));
  });
  return askChoice(
    'What happens to a value beyond the limit?',
    [
      { label: 'Censored', description: 'it is recorded as the limit', value: 'censored' },
      { label: 'Truncated', description: 'its row is not in the file', value: 'truncated' },
    ],
    () => unexplained,
  )('scheme')(columns, answers);
};

export const askRefreshment: Prompt = (columns, answers) => {
  if (answers.limits === undefined) return undefined;
  const flags = ranked(columns, ROLES.sampleFlag, answers).filter(({ distinct }) => distinct === 2);
  const choices = flags.flatMap((column): Choice[] =>
    column.type === 'yes/no'
      ? [{ ...describeColumn(column), answer: { refreshment: column.name } }]
      : (column.levels ?? [])
          .toSorted((a, b) => a.count - b.count)
          .map((level) => ({
            label: equals(column.name, level),
            description: [level.label, formatPercent(level.count / (column.rowCount ?? NaN))]
              .filter(Boolean)
              .join(' · '),
            answer: { refreshment: equals(column.name, level) },
          })),
  );
  const unlabelled: Choice =
    answers.scheme === 'truncated'
      ? typedNumber(
          'Not labelled: type their share…',
          'The share of all rows that are refreshment rows',
          (share) => (share > 0 && share < 1 ? { refreshmentShare: share } : 'Give a share between 0 and 1.'),
        )
      : { label: 'Not labelled', description: 'a row exactly at a limit is censored', answer: {} };
  const sure = isTelling(flags[0], ROLES.sampleFlag) && flags[0].type === 'yes/no';
  return {
    title: 'Which rows are the complete refreshment sample?',
    choices: [
      ...(sure ? choices.splice(0, 1) : [NO_GUESS]),
      { label: 'They are in a second file…', file: (data) => ({ refreshment: { data } }) },
      unlabelled,
      ...choices,
      typedExpression('refreshment', 'year == 1960'),
    ],
  };
};
