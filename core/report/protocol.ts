/** What the extension and a panel say to each other. */
import type { ChartFormat } from './export-formats';
import type { Result } from './result';

export interface PanelError {
  name: string;
  message: string;
  /** Labels of the places that it links to. */
  links: { config?: string; data?: string };
}

export interface PanelView {
  results: Result[];
  errors: PanelError[];
  /** Why a result no longer matches its inputs, by its name. */
  stale: Record<string, string>;
  canRun: boolean;
  canSaveConfig: boolean;
}

export type ToPanel =
  /** `memento` is kept by the panel, and handed back after the window reloads. */
  | { type: 'show'; view: PanelView; memento: unknown }
  | { type: 'stale'; stale: PanelView['stale'] }
  | { type: 'busy'; busy: boolean }
  | { type: 'focus'; name: string };

export type FromPanel =
  | { type: 'ready' }
  | { type: 'run' }
  | { type: 'saveConfig' }
  | { type: 'export' }
  | { type: 'exportChart'; result: number; chart: number; format: ChartFormat }
  | { type: 'exportPng'; result: number; chart: number; base64: string }
  | { type: 'nextStep'; result: number; step: number }
  | { type: 'reveal'; error: number; place: keyof PanelError['links'] };
