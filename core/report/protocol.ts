/** What the extension and its pages say to each other. */
import type { Size } from './chart-size';
import type { ChartFormat } from './export-formats';
import type { Result } from './result';

/** The keys and positions that lead to a value in a config. The position -1 is a new one at the end of its list. */
export type Place = (string | number)[];

export interface Change {
  place: Place;
  /** Empty text removes what is there. */
  text: string;
  /** The text is the last key of the place, not its value. */
  isKey?: boolean;
}

interface Labelled {
  place: Place;
  label: string;
  help?: string;
  note?: string;
  removable?: boolean;
}

export interface Input extends Labelled, Change {
  kind: 'text' | 'columns' | 'choice' | 'switch';
  placeholder?: string;
  choices?: string[];
  fault?: string;
}

export interface FieldSet extends Labelled {
  /** Terms in a line, one row for each entry, such a row, a value with its longer form, or a part that folds. */
  kind: 'list' | 'rows' | 'row' | 'either' | 'group';
  open?: boolean;
  fields: Field[];
}

export type Field = Input | FieldSet;

export interface Suggestion {
  label: string;
  description: string;
  /** The field's whole text once it is taken. */
  text: string;
}

/** What the data say of a value that is being typed. */
export interface Checked {
  fault?: string;
  hint?: string;
  suggestions: Suggestion[];
}

export interface PanelError {
  /** Its position among the panel's errors. */
  index: number;
  message: string;
  /** Labels of the places that it links to. */
  links: { config?: string; data?: string };
}

/** One analysis: its model as it now stands, and what came of its last run. */
export interface Section {
  /** Its position in the config. */
  entry: number;
  name: string;
  title: string;
  /** The name that the user gave it. */
  subtitle?: string;
  model: [phrase: string, text: string][];
  form?: Field[];
  errors: PanelError[];
  /** Why its results no longer match their inputs. */
  stale?: string;
}

export interface PanelView {
  sections: Section[];
  /** Faults of the config as a whole. */
  errors: PanelError[];
  canRun: boolean;
  canSaveConfig: boolean;
  canCompare: boolean;
  canUndo: boolean;
}

export type ToPanel =
  /** Results come only when they are new. `memento` is kept with them, and handed back after the window reloads. */
  | { type: 'show'; view: PanelView; results?: Result[]; memento: unknown }
  | { type: 'busy'; busy: boolean }
  | { type: 'focus'; name: string }
  | { type: 'checked'; request: number; checked: Checked };

export type FromPanel =
  | { type: 'ready' }
  | { type: 'run'; only?: string }
  /** `browse` asks for every suggestion, and not only those that complete the text. */
  | { type: 'check'; request: number; entry: number; change: Change; browse: boolean }
  | { type: 'change'; request: number; entry: number; change: Change }
  | { type: 'undo' }
  | { type: 'help'; entry: number }
  | { type: 'saveConfig' }
  | { type: 'export' }
  | { type: 'exportChart'; result: number; chart: number; format: ChartFormat; size?: Size }
  | { type: 'exportPng'; result: number; chart: number; base64: string; size?: Size }
  | { type: 'compare' }
  | { type: 'nextStep'; result: number; step: number }
  | { type: 'reveal'; error: number; place: keyof PanelError['links'] };

export interface ViewedColumn {
  name: string;
  label?: string;
  numeric: boolean;
  /** Short lines: its mean and spread, or its commonest values, and what is missing. */
  facts: string[];
  bars: { label: string; count: number }[];
}

/** A block of the grid. Each end is the first that is left out. */
export interface Block {
  rows: [start: number, end: number];
  columns: [start: number, end: number];
}

/** A labelled number comes with its label. */
export type ViewedCell = number | string | null | [code: number, label: string];

export type ToViewer =
  | {
      type: 'table';
      rowCount: number;
      columns: ViewedColumn[];
      notes: string[];
      commands: { id: string; title: string }[];
    }
  | { type: 'cells'; block: Block; cells: ViewedCell[][] }
  | { type: 'error'; message: string };

export type FromViewer =
  { type: 'ready' } | { type: 'cells'; block: Block } | { type: 'command'; id: string };
