/** The roles that a file's columns had last time, offered again as the first answer. */
import { namesIn, parseExpression, parseInteraction } from '../../data/expression/parse';
import { modelLine } from '../../report/model-line';
import type { Method } from '../method';
import type { ColumnProfile } from './profile';
import { type Answers, type Choice, NO_GUESS, type Question } from './prompts';
import { takenNames } from './roles';

const SAMPLING = ['entry', 'weight', 'cluster'];

/** Roles that mean something only beside the duration or the outcome that they were given with. */
const BELONGING = {
  time: ['event', 'censoringPoint', 'dropout', 'entry'],
  outcome: ['lower', 'upper', 'limits', 'scheme', 'refreshment'],
};

const ROLES = [
  ...Object.entries(BELONGING).flat(2),
  ...['regressors', 'by', 'treatment', 'instrument', 'weight', 'cluster'],
];

export function remember(memory: Answers, { options }: Method, analysis: Answers): Answers {
  const kept = { ...memory };
  const subjects = Object.entries(BELONGING);
  for (const [subject, roles] of subjects)
    if (subject in analysis && analysis[subject] !== memory[subject])
      for (const role of roles) delete kept[role];
  const unspoken = subjects.filter(([subject]) => !(subject in analysis)).flat(2);
  for (const role of ROLES)
    if (role in options.shape && !unspoken.includes(role)) kept[role] = analysis[role];
  return JSON.parse(JSON.stringify(kept)) as Answers;
}

/** Whether the file still has every column that a remembered value names. */
function stillHolds(value: unknown, columns: readonly ColumnProfile[]): boolean {
  if (typeof value !== 'string') return value !== undefined;
  const has = (name: string): boolean =>
    columns.some((column) => column.name.toLowerCase() === name.toLowerCase());
  try {
    return has(value) || (parseInteraction(value) ?? [parseExpression(value)]).flatMap(namesIn).every(has);
  } catch {
    return false;
  }
}

/** A method that refuses an option must be given it all the same, or its result would silently be of another model. */
export const knows = (method: Method | undefined, key: string): boolean =>
  method !== undefined && (key in method.options.shape || key in (method.refuses ?? {}));

interface Occasion {
  method?: Method;
  memory: Answers;
  columns: readonly ColumnProfile[];
  answers: Answers;
}

/** `keys` are the options that the question settles. */
export function recalling(question: Question, keys: string[], occasion: Occasion): Question {
  const { method, memory, columns, answers } = occasion;
  const taken = takenNames(answers);
  const usable = (value: unknown): boolean =>
    stillHolds(value, columns) && !taken.has(String(value).toLowerCase());
  if ('options' in question) {
    const ticked = ((memory[keys[0]] ?? []) as string[]).filter(usable);
    const listed = (label: string): (typeof question.options)[number] =>
      question.options.find((option) => option.label === label) ?? { label };
    return { ...question, ticked, options: [...new Set([...ticked.map(listed), ...question.options])] };
  }
  const outOfPlace = Object.entries(BELONGING).some(
    ([subject, roles]) => roles.includes(keys[0]) && answers[subject] !== memory[subject],
  );
  const own = keys.filter((key) => usable(memory[key]));
  if (own.length === 0 || outOfPlace) return question;
  const isSubject = own[0] in BELONGING;
  // How the rows were sampled is part of the data, and goes along with the duration or the outcome.
  const sampling = SAMPLING.filter(
    (key) => isSubject && knows(method, key) && (key !== 'entry' || own[0] === 'time') && usable(memory[key]),
  );
  const pick = (chosen: string[]): Answers => Object.fromEntries(chosen.map((key) => [key, memory[key]]));
  const settled = pick(isSubject ? own.slice(0, 1) : own);
  const answer = {
    ...settled,
    ...pick(sampling),
    ...(keys.includes('limits') || keys.includes('lower') ? pick(memory.scheme ? ['scheme'] : []) : {}),
  };
  const sameAs = (wanted: Answers): Choice | undefined =>
    question.choices.find(
      (choice) => 'answer' in choice && JSON.stringify(choice.answer) === JSON.stringify(wanted),
    );
  const phrases = (part: Answers): string[] => modelLine(part).map((phrase) => phrase.join(' '));
  const twin = sameAs(settled);
  const plain = typeof memory[own[0]] === 'string' && !['lower', 'upper'].includes(own[0]);
  const again: Choice = {
    label: twin?.label ?? (plain ? String(memory[own[0]]) : phrases(settled).join(', ') || 'The same'),
    description: ['as last time', ...phrases(pick(sampling)), twin?.description].filter(Boolean).join(' · '),
    answer,
  };
  const others = question.choices.filter(
    (choice) => choice !== NO_GUESS && (choice !== twin || sampling.length > 0),
  );
  return { ...question, choices: [again, ...others] };
}
