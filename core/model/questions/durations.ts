/** The questions about a duration: its length, its event, and how long each row could have been followed. */
import { children, type Expression, parseExpression, writeName } from '../../data/expression/parse';
import { counted } from '../../words';
import { equals, eventCandidates } from './event-coding';
import { type ColumnProfile, describeColumn } from './profile';
import {
  type Answers,
  askColumn,
  type Choice,
  NO_GUESS,
  type Prompt,
  type Question,
  typedExpression,
} from './prompts';
import { isTelling, ranked, type Role, ROLES, takenNames } from './roles';

type Columns = readonly ColumnProfile[];

const datesAmong = (columns: Columns, role: Role, ...except: string[]): ColumnProfile[] =>
  ranked(columns, role).filter(({ name, type }) => type === 'date' && !except.includes(name));

/** A duration with the end of its days(from, to) replaced. It keeps its unit, as in days(a, b) / 7. */
function withEnd(time: unknown, end: (old: string) => string): string | undefined {
  if (typeof time !== 'string' || !time.includes('days(')) return undefined;
  const calls = (node: Expression): Expression[] =>
    node.kind === 'call' && node.name === 'days' ? node.args.slice(1) : children(node).flatMap(calls);
  const [to, another] = calls(parseExpression(time));
  if (!to || another) return undefined;
  return time.slice(0, to.start) + end(time.slice(to.start, to.end)) + time.slice(to.end);
}

const orElse = (date: string, otherwise: string): string =>
  `if(missing(${writeName(date)}), ${otherwise}, ${writeName(date)})`;

function closingDate(columns: Columns, answer: (date: string) => Answers): Choice {
  const latest = columns
    .flatMap(({ lastDate }) => lastDate ?? [])
    .sort()
    .at(-1);
  return {
    label: 'Until the study closed on…',
    description: latest && `the latest date in the file is ${latest}`,
    typed: {
      prompt: 'The day on which follow-up ended for all. The latest date in the file is filled in.',
      value: latest,
      parse: (text) =>
        /^\d{4}-\d\d-\d\d$/.test(text.trim()) ? answer(`'${text.trim()}'`) : 'Type a date as in 2024-01-31.',
    },
  };
}

function askStart(columns: Columns, then: (start: string) => Question): Question {
  const dates = datesAmong(columns, ROLES.startDate);
  const choices = dates.map((date): Choice => ({ ...describeColumn(date), next: () => then(date.name) }));
  const sure = dates.length === 1 || isTelling(dates[0], ROLES.startDate);
  return { title: 'From which date?', choices: sure ? choices : [NO_GUESS, ...choices] };
}

/** A date that some rows lack is the event's own, and those rows need another. */
function askEnd(columns: Columns, start: string): Question {
  const until = (end: string): string => `days(${writeName(start)}, ${end})`;
  const askOtherwise = ({ name }: ColumnProfile): Question => {
    const answer = (other: string): Answers => ({
      time: until(orElse(name, other)),
      event: `!missing(${writeName(name)})`,
    });
    const others = datesAmong(columns, ROLES.endDate, start, name).map((date): Choice => ({
      ...describeColumn(date),
      answer: answer(writeName(date.name)),
    }));
    return {
      title: `Rows without ${name} are censored. Until when were they followed?`,
      choices: [...others, closingDate(columns, answer)],
    };
  };
  const dates = datesAmong(columns, ROLES.endDate, start);
  const choices = dates.map((date): Choice => ({
    ...describeColumn(date),
    ...(date.missing > 0
      ? { next: () => askOtherwise(date) }
      : { answer: { time: until(writeName(date.name)) } }),
  }));
  const sure = dates.length === 1 || isTelling(dates[0], ROLES.endDate);
  return { title: 'To which date?', choices: sure ? choices : [NO_GUESS, ...choices] };
}

/** Puts a choice that rests on dates first where no column is likelier, and else second. */
function withDates(question: Question | undefined, choice: Choice | false): Question | undefined {
  if (!question || !choice || !('choices' in question)) return question;
  const [first, ...rest] = question.choices;
  return { ...question, choices: first === NO_GUESS ? [choice, ...rest] : [first, choice, ...rest] };
}

export const askTime: Prompt = (columns, answers) =>
  withDates(
    askColumn({ title: 'Which column is the duration?', role: ROLES.time, example: 'stop - start' })('time')(
      columns.filter(({ type }) => type !== 'date'),
      answers,
    ),
    datesAmong(columns, ROLES.startDate).length > 1 && {
      label: 'Between two dates…',
      description: 'in days',
      next: () => askStart(columns, (start) => askEnd(columns, start)),
    },
  );

/** `none` labels a choice that leaves the event out. */
export const askEvent =
  (none?: string): Prompt =>
  (columns, answers) => {
    if (answers.time === undefined || answers.event !== undefined) return undefined;
    const { candidates, sure } = eventCandidates(columns, answers);
    const ofTime = takenNames({ time: answers.time });
    const choices = candidates.map(({ source, description, reason, date }): Choice => {
      const time =
        date && !ofTime.has(date.toLowerCase()) && withEnd(answers.time, (end) => orElse(date, end));
      return {
        label: source,
        description: [description, time && 'the duration ends on that date', sure && reason]
          .filter(Boolean)
          .join(' · '),
        answer: { event: source, ...(time && { time }) },
      };
    });
    const without: Choice[] = none ? [{ label: none, answer: {} }] : [];
    const lead = sure || choices.length === 0 ? [] : [NO_GUESS];
    return {
      title: 'On which rows was the event seen?',
      choices: [...lead, ...choices, ...without, typedExpression('event', 'status == 2')],
    };
  };

export const askCensoringPoint: Prompt = (columns, answers) => {
  const title = 'Which column is the censoring point: how long each row could have been followed?';
  const asColumn = askColumn({ title, role: ROLES.censoringPoint, example: 'days(start, interview)' });
  const from = (start: string): Question => ({
    title: `The days from ${start}, so the duration must be in days too`,
    choices: [closingDate(columns, (date) => ({ censoringPoint: `days(${writeName(start)}, ${date})` }))],
  });
  const closed = withEnd(answers.time, String)
    ? closingDate(columns, (date) => ({ censoringPoint: withEnd(answers.time, () => date) }))
    : datesAmong(columns, ROLES.startDate).length > 0 && {
        label: 'From a date until the study closed on…',
        next: () => askStart(columns, from),
      };
  const others = columns.filter(({ type }) => type !== 'date');
  return withDates(asColumn('censoringPoint')(others, answers), closed);
};

/** Asked only where a column's name and values suggest it, as "start" does beside "stop". */
export const askEntry: Prompt = (columns, answers) => {
  const time = columns.find(({ name }) => name === answers.time)?.numbers;
  const [entry] = ranked(columns, ROLES.entry, answers);
  const { mean = NaN, max = NaN } = entry?.numbers ?? {};
  if (!time || !isTelling(entry, ROLES.entry) || !(mean < time.mean && max < time.max)) return undefined;
  return {
    title: `Is a row at risk only from ${entry.name} on, on the same clock as ${String(answers.time)}?`,
    choices: [
      NO_GUESS,
      { label: `From ${entry.name} on`, description: 'late entry, or spells', answer: { entry: entry.name } },
      { label: 'From time zero', answer: {} },
    ],
  };
};

/** What could mark dropouts: a column that is named so, and the other values of the event's column. */
function dropoutChoices(
  columns: readonly ColumnProfile[],
  answers: Answers,
): { flags: Choice[]; causes: Choice[] } {
  const ofEvent = takenNames({ event: answers.event });
  const causes = columns
    .filter(({ name, typed, distinct }) => !typed && ofEvent.has(name.toLowerCase()) && distinct > 2)
    .flatMap(({ name, levels = [] }) => levels.map((level) => ({ level, source: equals(name, level) })))
    .filter(({ source }) => source !== answers.event)
    .map(({ level, source }): Choice => ({
      label: source,
      description: [level.label, counted(level.count, 'row')].filter(Boolean).join(' · '),
      answer: { dropout: source },
    }));
  const flags = ranked(columns, ROLES.dropout, answers)
    .filter((column) => column.type === 'yes/no' && isTelling(column, ROLES.dropout))
    .map((column): Choice => ({ ...describeColumn(column), answer: { dropout: column.name } }));
  return { flags, causes };
}

/** The condition for a dropout, where a column's name or a value's wording tells it. */
export function evidentDropout(columns: readonly ColumnProfile[], answers: Answers): string | undefined {
  const { flags, causes } = dropoutChoices(columns, answers);
  const worded = causes.filter(({ label, description }) =>
    ROLES.dropout.name?.test(`${label} ${description}`),
  );
  return flags[0]?.label ?? (worded.map(({ label }) => label).join(' || ') || undefined);
}

/** Asked only where the data tell one kind of censored row from another. */
export const askDropout: Prompt = (columns, answers) => {
  const { flags, causes } = dropoutChoices(columns, answers);
  if (answers.time === undefined || causes.length + flags.length === 0) return undefined;
  return {
    title: 'Which rows are dropouts, whose censoring may be dependent?',
    choices: [
      ...flags,
      { label: 'Any censored row', description: 'but those at a common end of follow-up', answer: {} },
      ...causes,
      typedExpression('dropout', 'status == 1'),
    ],
  };
};
