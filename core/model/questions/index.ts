/** What a palette command asks: only what its method cannot do without. The form holds the rest. */
import type { Method } from '../method';
import type { ColumnProfile } from './profile';
import {
  type Answers,
  askColumn,
  askColumns,
  type Choice,
  NO_GUESS,
  type Prompt,
  promptsOf,
  type Question,
} from './prompts';
import { isTelling, ranked, roleOf, ROLES } from './roles';
import { askEstimator, askReport } from './sensitivity-command';
import { askCensoringPoint, askDropout, askEntry, askEvent, askTime, evidentDropout } from './durations';
import { askLimit, askMasterLimit, askOutcome, askRefreshment, askScheme, pilesOf } from './limits';
import { knows, recalling } from './memory';

interface Topic {
  /** The options that it settles. It is not raised if one of them is given. */
  keys: string[];
  ask: Prompt;
  /** A next step that leaves it out means to. */
  optional?: boolean;
}

const column = (key: string, title: string, example: string, none?: string): Topic => ({
  keys: [key],
  ask: askColumn({ title, role: roleOf(key), example, none })(key),
  optional: none !== undefined,
});

const regressors = (atLeast = 0): Topic => ({
  keys: ['regressors'],
  ask: askColumns({
    title: 'Which are the regressors? Tick the one of most interest first.',
    role: ROLES.regressor,
    atLeast,
  })('regressors'),
});

/** For a method that takes either kind of model, the first answer says which it is. */
const askSubject: Prompt = (columns, answers) => {
  const choicesOf = (prompt: Prompt, kind: string): Choice[] => {
    const { choices } = prompt(columns, answers) as Question & { choices: Choice[] };
    return choices
      .filter((choice) => choice !== NO_GUESS)
      .map((choice) => ({ ...choice, description: `${kind} · ${choice.description}` }));
  };
  const [times, outcomes] = [
    choicesOf(askTime, 'a duration'),
    choicesOf(askOutcome, 'an outcome with a limit'),
  ];
  const [time, outcome] = [ROLES.time, ROLES.outcome].map((role) => ranked(columns, role)[0]);
  const timed = isTelling(time, ROLES.time) || 'next' in times[0];
  const limited = isTelling(outcome, ROLES.outcome) && pilesOf(outcome).length > 0;
  const [first, second] = limited && !timed ? [outcomes, times] : [times, outcomes];
  return {
    title: 'What does your model explain: a duration, or an outcome with a limit?',
    choices: [
      ...(timed || limited ? [] : [NO_GUESS]),
      first[0],
      second[0],
      ...first.slice(1),
      ...second.slice(1),
    ],
  };
};

/** Offers the further tests that the columns' names make possible. Without such names it is left to the form. */
const askFurther: Prompt = (columns, answers) => {
  const found: Answers = {};
  for (const key of ['censoringPoint', 'instrument', 'treatment']) {
    const [likeliest] = ranked(columns, roleOf(key), { ...answers, ...found });
    if (isTelling(likeliest, roleOf(key))) found[key] = likeliest.name;
  }
  const { censoringPoint, treatment, instrument } = found as Record<string, string | undefined>;
  const offers = new Map<string, Answers>();
  if (censoringPoint)
    offers.set(`${censoringPoint} is how long each row could have been followed`, { censoringPoint });
  if (treatment && instrument)
    offers.set(`${treatment} is a treatment, and ${instrument} its instrument`, { treatment, instrument });
  const dropout = evidentDropout(columns, answers);
  if (dropout) offers.set(`${dropout} marks the dropouts`, { dropout });
  if (answers.time === undefined || offers.size === 0) return undefined;
  return {
    title: 'Tick what is true of your data. Each allows a further check.',
    options: [...offers.keys()].map((label) => ({ label })),
    answer: (labels) => Object.assign({}, ...labels.map((label) => offers.get(label))) as Answers,
  };
};

const time: Topic = { keys: ['time'], ask: askTime };
const event: Topic = { keys: ['event'], ask: askEvent() };
const entry: Topic = { keys: ['entry'], ask: askEntry, optional: true };
const subject: Topic = { keys: ['time', 'outcome'], ask: askSubject };
const outcome: Topic = { keys: ['outcome'], ask: askOutcome };
const dropout: Topic = { keys: ['dropout'], ask: askDropout, optional: true };
const scheme: Topic = { keys: ['scheme'], ask: askScheme, optional: true };
const limit = (several = false): Topic[] => [{ keys: ['lower', 'upper'], ask: askLimit(several) }, scheme];
const instrumented = [
  time,
  event,
  column('treatment', 'Which column is the treatment that was taken?', 'hours > 0'),
  column('instrument', 'Which column is the instrument, such as a random offer?', 'distance > 10'),
];

/** A method that is not listed is asked what its own options are marked with. */
const TOPICS = new Map<string, Topic[]>(
  Object.entries({
    'check-assumptions': [
      subject,
      event,
      ...limit(),
      { keys: ['further'], ask: askFurther, optional: true },
      regressors(),
    ],
    'kaplan-meier': [time, event, column('by', 'Compare groups?', 'age >= 40', 'No groups')],
    cox: [time, event, regressors(1)],
    'censoring-independence': [
      time,
      {
        keys: ['event'],
        ask: askEvent('None: a time below the censoring point is an event'),
        optional: true,
      },
      { keys: ['censoringPoint'], ask: askCensoringPoint },
    ],
    'hazard-sensitivity': [time, event, regressors(1), dropout],
    'quantile-regression': [subject, event, ...limit(), regressors()],
    'quantile-sensitivity': [time, event, regressors()],
    exogeneity: instrumented,
    'complier-effects': instrumented,
    tobit: [outcome, ...limit(true), regressors()],
    symmetry: [outcome, ...limit(), regressors()],
    refreshment: [
      outcome,
      regressors(),
      { keys: ['limits'], ask: askMasterLimit },
      { ...scheme, optional: false },
      { keys: ['refreshment'], ask: askRefreshment },
    ],
  }),
);

const SENSITIVITY: Topic[] = [
  { keys: ['method'], ask: askReport },
  time,
  event,
  entry,
  {
    ...regressors(),
    ask: (columns, answers) =>
      regressors(Number(answers.method === 'hazard-sensitivity')).ask(columns, answers),
  },
  { keys: ['method'], ask: askEstimator },
  {
    ...dropout,
    ask: (columns, answers) =>
      answers.method === 'hazard-sensitivity' ? askDropout(columns, answers) : undefined,
  },
];

function topicsOf(method: Method): Topic[] | undefined {
  const late = knows(method, 'entry') ? [entry] : [];
  return TOPICS.get(method.id)?.flatMap((topic) => (topic.keys[0] === 'event' ? [topic, ...late] : [topic]));
}

/** The questions that are still open. Where no method is given, they choose a sensitivity analysis. */
export function questionsFor(methods: readonly Method[], given: Answers, memory: Answers = {}): Prompt[] {
  const methodOf = (answers: Answers): Method | undefined => methods.find(({ id }) => id === answers.method);
  const method = methodOf(given);
  const topics = method ? topicsOf(method) : SENSITIVITY;
  const isNextStep = ['time', 'outcome', 'design'].some((key) => key in given);
  if (!topics) return isNextStep ? [] : promptsOf((method as Method).options);
  return topics
    .filter(({ keys, optional }) => !keys.some((key) => key in given) && !(optional && isNextStep))
    .map(({ keys, ask }) => (columns, answers) => {
      const settled = keys[0] !== 'method' && keys.some((key) => key in answers);
      const question = settled ? undefined : ask(columns, answers);
      return question && recalling(question, keys, { method: methodOf(answers), memory, columns, answers });
    });
}

/** What comes of taking the first answer that needs no typing. */
function firstAnswer(question: Question): Answers {
  if ('options' in question) {
    const answer = question.answer(question.ticked ?? []);
    return typeof answer === 'string' ? {} : answer;
  }
  const choice = question.choices.find((other) => 'answer' in other || 'next' in other);
  return choice && 'next' in choice
    ? firstAnswer(choice.next())
    : choice && 'answer' in choice
      ? choice.answer
      : {};
}

/** How many questions these prompts will put, as far as can be told before their answers. */
export function countQuestions(prompts: Prompt[], columns: readonly ColumnProfile[], given: Answers): number {
  let [count, answers] = [0, given];
  for (const prompt of prompts) {
    const question = prompt(columns, answers);
    if (question) [count, answers] = [count + 1, { ...answers, ...firstAnswer(question) }];
  }
  return count;
}
