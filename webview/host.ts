import type { FromPanel, FromViewer } from '../core/report/protocol';

const api = acquireVsCodeApi();

export function send(message: FromPanel | FromViewer): void {
  api.postMessage(message);
}

/** The editor keeps this, and hands it to the extension after the window reloads. */
export function remember(state: object): void {
  api.setState(state);
}
