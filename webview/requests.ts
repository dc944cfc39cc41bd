/** The form's questions to the extension, each with its own answer. */
import type { Change, Checked } from '../core/report/protocol';
import { send } from './host';

const waiting = new Map<number, (checked: Checked) => void>();
let requests = 0;

function awaited(ask: (request: number) => void): Promise<Checked> {
  return new Promise((resolve) => {
    waiting.set(++requests, resolve);
    ask(requests);
  });
}

export function settle(request: number, checked: Checked): void {
  waiting.get(request)?.(checked);
  waiting.delete(request);
}

export const check = (entry: number, change: Change, browse = false): Promise<Checked> =>
  awaited((request) => send({ type: 'check', request, entry, change, browse }));

export const apply = (entry: number, change: Change): Promise<Checked> =>
  awaited((request) => send({ type: 'change', request, entry, change }));
