/** Answers the editor's questions about data: for the prompts, the form, hovers and the viewer. */
import { Dataset } from '../data/dataset';
import { selectRows } from '../data/frame';
import { survey, type Surveyed } from '../data/summary';
import type { Column, Table } from '../data/table';
import { InputError } from '../errors';
import { examine, type Site, suggest } from '../model/questions/examine';
import type { DataSource } from '../model/options';
import { viewCell, viewColumn } from '../model/questions/overview';
import { type ColumnProfile, profileOf } from '../model/questions/profile';
import { Notes } from '../notes';
import { Counter } from '../numeric/tally';
import type { Block, Checked, ViewedCell, ViewedColumn } from '../report/protocol';
import { withOwnBuffer } from './paths';
import { namedIn } from './runner';
import { locate, openData, Recent, type TableStore, type Whence } from './tables';

export interface DataRequest extends Whence {
  data: DataSource;
  derive?: Record<string, string>;
}

export type FieldRequest = DataRequest & { site: Site; browse: boolean };

/** `visit` also gets each column's counts, which the next column's overwrite. */
function profilesOf(
  { columns, reading }: Table,
  visit?: (column: Column, surveyed: Surveyed, profile: ColumnProfile) => void,
): ColumnProfile[] {
  const counter = new Counter();
  return [...columns].map(([name, column]) => {
    const surveyed = survey(name, column, reading.dateOrder, counter);
    const profile = profileOf(column, surveyed, reading);
    visit?.(column, surveyed, profile);
    return profile;
  });
}

export class Inspector {
  private readonly held = new Recent<Table>(2);
  private readonly profiles = new Recent<ColumnProfile[]>(20);

  constructor(private readonly tables: TableStore) {}

  /** Every column, derived ones included, and then each expression that is no column. */
  async profile(request: DataRequest & { expressions?: string[] }): Promise<ColumnProfile[]> {
    const columns = await this.columns(request);
    const derived = Object.keys(request.derive ?? {});
    const typed = (request.expressions ?? []).filter(
      (source) => !derived.includes(source) && !columns.some(({ name }) => name === source),
    );
    if (derived.length + typed.length === 0) return columns;
    const dataset = await this.dataset(request, typed);
    const { reading } = dataset.table;
    const made = [...derived, ...typed].map((source): ColumnProfile => {
      const { column } = dataset.variable(source);
      const profile = profileOf(column, survey(source, column, reading.dateOrder), reading);
      return { ...profile, typed: typed.includes(source) };
    });
    return [...columns.filter(({ name }) => !derived.includes(name)), ...made];
  }

  /** The columns as the first rows show them, for a text file that is too large to wait for and not yet known. */
  async glance(request: DataRequest): Promise<ColumnProfile[] | undefined> {
    if (this.profiles.get(this.versionOf(request))) return undefined;
    const head = await this.tables.head(request.data, withOwnBuffer(request.data, request));
    return head && profilesOf(head).map((profile) => ({ ...profile, partial: true }));
  }

  async examine(request: FieldRequest): Promise<Checked> {
    const { site, browse } = request;
    const checked: Checked = { suggestions: [] };
    const attempt = async <Value>(work: () => Promise<Value>): Promise<Value | InputError> =>
      work().catch((error) => (error instanceof InputError ? error : Promise.reject(error as Error)));
    const expressions = site.limited ? [site.limited.source] : [];
    const columns = await attempt(() => this.profile({ ...request, expressions }));
    if (columns instanceof InputError) return checked;
    checked.suggestions = suggest(columns, site, browse);
    if (site.text === '') return checked;
    const dataset = await this.dataset(request, [site.text, site.conditions, expressions]);
    // A fault in a condition stands beside that condition's own field.
    const rows = await attempt(async () => selectRows(dataset, site.conditions, []));
    const conditions = rows instanceof InputError ? [] : site.conditions;
    const hint = await attempt(async () => examine(dataset, { ...site, conditions }));
    return hint instanceof InputError ? { ...checked, fault: hint.message } : { ...checked, hint };
  }

  async overview(
    request: DataRequest,
  ): Promise<{ rowCount: number; columns: ViewedColumn[]; notes: string[] }> {
    const key = this.versionOf(request);
    const table = await this.table(request, () => true);
    const columns: ViewedColumn[] = [];
    // The viewer's buttons lead to prompts, which then need not go through the file again.
    this.profiles.set(
      key,
      profilesOf(table, (...seen) => columns.push(viewColumn(...seen))),
    );
    return { rowCount: table.rowCount, columns, notes: table.notes.map(({ message }) => message) };
  }

  /** Row by row. */
  async cells({ block, ...request }: DataRequest & { block: Block }): Promise<ViewedCell[][]> {
    const { rowCount, columns } = await this.table(request, () => true);
    const shown = [...columns.values()].slice(...block.columns);
    const [start, end] = block.rows;
    return Array.from({ length: Math.min(end, rowCount) - start }, (_, k) =>
      shown.map((column) => viewCell(column, start + k)),
    );
  }

  /** Questions come with every key and every scroll, so they trust a file's size and date. A run hashes its bytes. */
  private versionOf({ data, ...whence }: DataRequest): string {
    const source = openData(data, withOwnBuffer(data, whence));
    return JSON.stringify([locate(data, whence), data, source.stamp() || source.sha256()]);
  }

  private async columns(request: DataRequest): Promise<ColumnProfile[]> {
    const key = this.versionOf(request);
    let profiles = this.profiles.get(key);
    if (!profiles) {
      const whence = withOwnBuffer(request.data, request);
      profiles = profilesOf((await this.tables.load(request.data, whence, () => true)).table);
      this.tables.release(request.data, whence);
      this.profiles.set(key, profiles);
    }
    return profiles;
  }

  private async table(request: DataRequest, wanted: (name: string) => boolean): Promise<Table> {
    const key = this.versionOf(request);
    const old = this.held.get(key);
    if (old?.names.every((name) => !wanted(name) || old.columns.has(name))) return old;
    const { table } = await this.tables.load(request.data, withOwnBuffer(request.data, request), wanted);
    this.held.set(key, table);
    return table;
  }

  private async dataset(request: DataRequest, used: unknown): Promise<Dataset> {
    const { derive = {} } = request;
    const dataset = new Dataset(await this.table(request, namedIn([derive, used])), new Notes());
    for (const [name, source] of Object.entries(derive)) dataset.derive(name, source);
    return dataset;
  }
}
