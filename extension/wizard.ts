/** Puts a method's questions one after another, with Back. */
import * as vscode from 'vscode';
import type { ColumnSummary } from '../core/data/summary';
import { DATA_EXTENSIONS } from '../core/data/extensions';
import { Cancelled } from '../core/errors';
import type { Answers, Choice, Prompt, Question, TypedAnswer } from '../core/model/prompts';
import { relativePath } from '../core/runtime/relocate';
import { literal } from './host';
import { pickFile } from './workspace';

const BACK = Symbol('back');

interface Step {
  title: string;
  number: number;
  /** The labels that were chosen, so that Back shows them again. */
  chosen: string[];
}

/** Shows an input until `accept` gives a value, Back is pressed or it is dismissed. */
async function present<Value>(
  input: vscode.QuickPick<vscode.QuickPickItem> | vscode.InputBox,
  step: Step,
  canGoBack: boolean,
  accept: () => Value | undefined,
): Promise<Value | typeof BACK> {
  input.title = `${literal(step.title)} (step ${step.number})`;
  input.ignoreFocusOut = true;
  input.buttons = canGoBack ? [vscode.QuickInputButtons.Back] : [];
  try {
    return await new Promise((resolve, reject) => {
      input.onDidTriggerButton(() => resolve(BACK));
      input.onDidHide(() => reject(new Cancelled()));
      input.onDidAccept(() => {
        const value = accept();
        if (value !== undefined) resolve(value);
      });
      input.show();
    });
  } finally {
    input.dispose();
  }
}

function askText({ prompt, value, parse }: TypedAnswer, step: Step): Promise<Answers | typeof BACK> {
  const box = Object.assign(vscode.window.createInputBox(), { prompt: literal(prompt), value: value ?? '' });
  box.onDidChangeValue(() => (box.validationMessage = undefined));
  return present(box, step, true, () => {
    const answer = parse(box.value);
    if (typeof answer !== 'string') return answer;
    box.validationMessage = literal(answer);
    return undefined;
  });
}

async function ask(question: Question, step: Step, folder: string): Promise<Answers | typeof BACK> {
  const many = 'options' in question;
  const items = (many ? question.options : question.choices).map((source) => ({
    source,
    label: literal(source.label),
    description: source.description && literal(source.description),
    detail: source.detail && literal(source.detail),
  }));
  const pick = Object.assign(vscode.window.createQuickPick<(typeof items)[number]>(), {
    items,
    canSelectMany: many,
    placeholder: question.title,
  });
  const earlier = items.filter(({ source }) => step.chosen.includes(source.label));
  if (earlier.length > 0) pick[many ? 'selectedItems' : 'activeItems'] = earlier;
  const picked = await present(pick, step, step.number > 1, (): Choice | undefined => {
    const sources = pick.selectedItems.map(({ source }) => source);
    step.chosen = sources.map(({ label }) => label);
    if (!many) return sources[0] as Choice | undefined;
    const answer = question.answer(step.chosen);
    if (typeof answer !== 'string') return { label: '', answer };
    pick.placeholder = `${answer} ${question.title}`;
    return undefined;
  });
  if (picked === BACK) return BACK;
  if ('answer' in picked) return picked.answer;
  if ('typed' in picked) {
    const answer = await askText(picked.typed, step);
    return answer === BACK ? ask(question, step, folder) : answer;
  }
  const file = await pickFile(question.title, { Data: DATA_EXTENSIONS });
  return file ? picked.file(relativePath(folder, file.fsPath)) : ask(question, step, folder);
}

export async function runWizard(
  title: string,
  prompts: Prompt[],
  columns: ColumnSummary[],
  given: Answers,
  folder: string,
): Promise<Answers> {
  const trail: { index: number; answers: Answers }[] = [];
  const steps = prompts.map((): Step => ({ title, number: 0, chosen: [] }));
  let [index, answers] = [0, given];
  while (index < prompts.length) {
    const question = prompts[index](columns, answers);
    const answer = question
      ? await ask(question, Object.assign(steps[index], { number: trail.length + 1 }), folder)
      : {};
    if (answer === BACK) {
      ({ index, answers } = trail.pop() ?? { index, answers });
    } else {
      if (question) trail.push({ index, answers });
      [index, answers] = [index + 1, { ...answers, ...answer }];
    }
  }
  return answers;
}
