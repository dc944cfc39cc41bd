/** Puts a method's questions one after another, with Back. */
import * as vscode from 'vscode';
import { DATA_EXTENSIONS } from '../core/data/extensions';
import { Cancelled, InputError } from '../core/errors';
import type { ColumnProfile } from '../core/model/questions/profile';
import type { Answers, Choice, Prompt, Question, TypedAnswer } from '../core/model/questions/prompts';
import { countQuestions } from '../core/model/questions';
import { relativePath } from '../core/runtime/relocate';
import { literal } from './host';
import { pickFile } from './workspace';

const BACK = Symbol('back');

export interface Interview {
  title: string;
  prompts: Prompt[];
  given: Answers;
  columns: ColumnProfile[];
  /** Where `columns` are from the first rows only, and serve just to put the first question: those of all rows. */
  whole?: Promise<ColumnProfile[]>;
  /** The columns, with the expressions among the answers. Throws an InputError if one cannot be computed. */
  profile(answers: Answers): Promise<ColumnProfile[]>;
  folder: string;
}

interface Step {
  title: string;
  number: number;
  total: number;
  folder: string;
  /** The labels that were chosen, by question, so that Back shows them again. */
  chosen: Map<string, string[]>;
  /** Why the data cannot give this answer, if they cannot. */
  objection(answer: Answers): Promise<string | undefined>;
  /** Where the question was made from the first rows: the same from all of them, which gives the answer. */
  reconsider?(): Promise<Question | undefined>;
}

/** Shows an input until `accept` gives a value, Back is pressed or it is dismissed. */
async function present<Value>(
  input: vscode.QuickPick<vscode.QuickPickItem> | vscode.InputBox,
  step: Step,
  canGoBack: boolean,
  accept: () => Promise<Value | undefined> | Value | undefined,
): Promise<Value | typeof BACK> {
  Object.assign(input, {
    title: literal(step.title),
    step: step.number,
    totalSteps: step.total,
    ignoreFocusOut: true,
  });
  input.buttons = canGoBack ? [vscode.QuickInputButtons.Back] : [];
  try {
    return await new Promise((resolve, reject) => {
      input.onDidTriggerButton(() => resolve(BACK));
      input.onDidHide(() => reject(new Cancelled()));
      input.onDidAccept(() =>
        Promise.resolve(accept()).then((value) => value !== undefined && resolve(value), reject),
      );
      input.show();
    });
  } finally {
    input.dispose();
  }
}

function askText(
  { prompt, value, parse }: TypedAnswer,
  step: Step,
  begun: string,
): Promise<Answers | typeof BACK> {
  const box = Object.assign(vscode.window.createInputBox(), {
    prompt: literal(prompt),
    value: value ?? begun,
  });
  box.onDidChangeValue(() => (box.validationMessage = undefined));
  return present(box, step, true, async () => {
    const answer = parse(box.value);
    const complaint = typeof answer === 'string' ? answer : await step.objection(answer);
    if (complaint === undefined) return answer as Answers;
    box.validationMessage = literal(complaint);
    return undefined;
  });
}

const itemOf = <Source extends Pick<Choice, 'label' | 'description' | 'detail'>>(
  source: Source,
): vscode.QuickPickItem & { source: Source } => ({
  source,
  label: literal(source.label),
  description: source.description && literal(source.description),
  detail: source.detail && literal(source.detail),
});

function askMany(
  question: Extract<Question, { options: unknown }>,
  step: Step,
): Promise<Answers | typeof BACK> {
  const items = question.options.map(itemOf);
  const pick = Object.assign(vscode.window.createQuickPick<(typeof items)[number]>(), {
    items,
    canSelectMany: true,
    placeholder: question.title,
  });
  // In the order of ticking, since a verdict speaks of the first regressor.
  let ticked = step.chosen.get(question.title) ?? question.ticked ?? [];
  pick.selectedItems = items.filter(({ source }) => ticked.includes(source.label));
  pick.onDidChangeSelection((selected) => {
    const labels = selected.map(({ source }) => source.label);
    ticked = [...new Set([...ticked.filter((label) => labels.includes(label)), ...labels])];
  });
  return present(pick, step, step.number > 1, () => {
    step.chosen.set(question.title, ticked);
    const answer = question.answer(ticked);
    if (typeof answer !== 'string') return answer;
    pick.placeholder = `${answer} ${question.title}`;
    return undefined;
  });
}

async function ask(question: Question, step: Step, nested = false): Promise<Answers | typeof BACK> {
  if ('options' in question) return askMany(question, step);
  // What is typed and matches no column can be taken on as an expression.
  const items = question.choices.map((choice) => ({
    ...itemOf(choice),
    alwaysShow: choice.label.startsWith('Type an'),
  }));
  const pick = Object.assign(vscode.window.createQuickPick<(typeof items)[number]>(), {
    items,
    placeholder: question.title,
  });
  const earlier = items.find(({ source }) => step.chosen.get(question.title)?.includes(source.label));
  if (earlier) pick.activeItems = [earlier];
  let typed = '';
  const picked = await present(pick, step, nested || step.number > 1, async () => {
    let choice: Choice | undefined = pick.selectedItems[0]?.source;
    if (!choice || 'inert' in choice) return undefined;
    const { label } = choice;
    typed = label.toLowerCase().includes(pick.value.toLowerCase()) ? '' : pick.value;
    if (!step.reconsider) return choice;
    // It stays open meanwhile, or a second Enter would go into the data.
    pick.busy = true;
    const whole = await step.reconsider();
    step.reconsider = undefined;
    if (!whole || 'options' in whole) return BACK;
    question = whole;
    choice = whole.choices.find((other) => other.label === label);
    return choice && !('inert' in choice) ? choice : BACK;
  });
  if (picked === BACK) return BACK;
  step.chosen.set(question.title, [picked.label]);
  if ('answer' in picked) return picked.answer;
  if ('file' in picked) {
    const file = await pickFile(question.title, { Data: DATA_EXTENSIONS });
    return file ? picked.file(relativePath(step.folder, file.fsPath)) : ask(question, step, nested);
  }
  const answer = await ('next' in picked
    ? ask(picked.next(), step, true)
    : askText(picked.typed, step, typed));
  return answer === BACK ? ask(question, step, nested) : answer;
}

export async function runWizard({
  title,
  prompts,
  given,
  profile,
  folder,
  whole,
  ...known
}: Interview): Promise<Answers> {
  const trail: { index: number; answers: Answers; columns: ColumnProfile[] }[] = [];
  const chosen = new Map<string, string[]>();
  let [index, answers, columns] = [0, given, known.columns];
  const complaint = (error: unknown): string | Promise<never> =>
    error instanceof InputError ? error.message : Promise.reject(error as Error);
  const objection = (answer: Answers): Promise<string | undefined> =>
    profile(answer).then(() => undefined, complaint);
  while (index < prompts.length) {
    const question = prompts[index](columns, answers);
    if (whole && columns[0]?.partial && !(question && 'choices' in question)) {
      columns = await whole;
      continue;
    }
    const total = trail.length + countQuestions(prompts.slice(index), columns, answers);
    const reconsider =
      columns[0]?.partial && whole && (async () => prompts[index]((columns = await whole), answers));
    const step = {
      title,
      number: trail.length + 1,
      total,
      folder,
      chosen,
      objection,
      ...(reconsider && { reconsider }),
    };
    const answer = question && (await ask(question, step));
    if (answer === BACK) {
      ({ index, answers, columns } = trail.pop() ?? { index, answers, columns });
      continue;
    }
    if (answer) trail.push({ index, answers, columns });
    [index, answers] = [index + 1, { ...answers, ...answer }];
    // The limits that are offered next are those of the outcome as it was typed.
    const { outcome } = answer ?? {};
    if (outcome && !columns.some(({ name }) => name === outcome)) columns = await profile({ outcome });
  }
  return answers;
}
