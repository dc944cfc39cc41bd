/** The rows that an analysis uses, and their values in the forms that estimators take. */
import { InputError, type Whereabouts } from '../errors';
import { limits } from '../limits';
import { denseRanks, distinct } from '../numeric/sorted';
import { mergeNearTies } from '../numeric/ties';
import { allBinary, allFinite, extent, gather, nonZero, sequence, tabulate, which } from '../numeric/vector';
import { counted, formatCount, listed, quoted } from '../words';
import { type Selection, warnOfCodes, warnOfLostGroups } from './checks';
import { type Dataset, lacks, refuseTerms, type Variable } from './dataset';
import { isMostlyNumbers, isYesNo, operandText, readNumbers } from './expression/coerce';
import { ABOVE, BELOW, requireExact } from './expression/inexact';
import { textLiteral } from './expression/parse';
import { type Grouping, groupRows } from './grouping';
import { byLabels, likelyEvent, namesNonDetects } from './meaning';
import { hasMissing, isMissing, locateRow, nameRows, pickLevels } from './table';

export type { Grouping };

/** Combinations of several columns. `labels` read "male=1, white=0", and `levels` "1, 0". */
export interface Cells extends Grouping {
  levels: string[];
}

/** Values that may lie at detection limits. A flagged row holds its limit, and its true value lies beyond. */
export interface Measured {
  values: Float64Array;
  below: Uint8Array;
  above: Uint8Array;
}

interface Read {
  values: Float64Array;
  finite: boolean;
  kinds?: Int8Array;
}

export class Frame implements Selection {
  constructor(
    readonly dataset: Dataset,
    /** Positions in the table, ascending. */
    readonly rows: Int32Array,
    readonly dropped: Int32Array = new Int32Array(),
    readonly used: readonly Variable[] = [],
  ) {}

  get size(): number {
    return this.rows.length;
  }

  /** A refusal that names the lines of the frame's rows at `positions`. */
  fault(
    positions: ArrayLike<number>,
    cause: (place: string) => string,
    remedy: string,
    blame: Whereabouts,
  ): InputError {
    const { table } = this.dataset;
    const rows = gather(this.rows, positions);
    return new InputError(cause(nameRows(table, rows)), remedy, { ...locateRow(table, rows[0]), ...blame });
  }

  /** Refuses the analysis if any row passes the test. */
  refuse(
    test: (position: number) => boolean,
    cause: (place: string) => string,
    remedy: string,
    blame: Whereabouts,
  ): void {
    const positions = which(this.size, test);
    if (positions.length > 0) throw this.fault(positions, cause, remedy, blame);
  }

  /** A number or a column that may be infinite, as a limit that does not bind is. */
  limit(given: string | number | Variable): Float64Array {
    if (typeof given === 'number') return new Float64Array(this.size).fill(given);
    return this.read(given, false).values;
  }

  numbers(given: string | Variable): Float64Array {
    const values = this.finite(this.read(given, false), given);
    if (this.dropped.length > 0 && allBinary(values)) {
      const variable = typeof given === 'string' ? this.dataset.variable(given) : given;
      warnOfLostGroups(this, operandText(variable), variable);
    }
    return values;
  }

  /** As `numbers`, but "<0.5" and ">200" are taken, also through log() and other monotone functions. */
  measured(given: string | Variable): Measured {
    const read = this.read(given, true);
    const { kinds } = read;
    for (const [name, column] of this.dataset.table.columns)
      if (namesNonDetects(name)) warnOfLostGroups(this, name, { column });
    const flags = (side: number): Uint8Array =>
      kinds ? Uint8Array.from(this.rows, (row) => Number(kinds[row] === side)) : new Uint8Array(this.size);
    return { values: this.finite(read, given), below: flags(BELOW), above: flags(ABOVE) };
  }

  private read(given: string | Variable, limitsAllowed: boolean): Read {
    const variable = typeof given === 'string' ? this.dataset.variable(given) : given;
    const { source } = variable;
    if (variable.factor)
      throw new InputError('factor() cannot stand where a number is needed.', 'Remove it.', {
        expression: source,
      });
    refuseTerms(variable);
    const { values: all, inexact } = readNumbers(variable, this.dataset.table);
    requireExact(inexact, this.rows, limitsAllowed);
    const values = this.size === all.length ? all.slice() : gather(all, this.rows);
    const finite = allFinite(values);
    if (!finite) {
      this.refuse(
        (i) => Number.isNaN(values[i]),
        (place) => `${quoted(source)} has no value on ${place}.`,
        'If its code means that the value is unknown, list it for that column under "missing" in "data".',
        { expression: source },
      );
    }
    // A condition such as age >= 0 is how codes are left out.
    if (this.used.length > 0) warnOfCodes(this, variable);
    return { values, finite, kinds: inexact?.kinds };
  }

  private finite({ values, finite }: Read, given: string | Variable): Float64Array {
    if (finite) return values;
    const source = typeof given === 'string' ? given : given.source;
    throw this.fault(
      which(this.size, (i) => !Number.isFinite(values[i])),
      (place) => `${quoted(source)} is infinite on ${place}.`,
      'Look for a logarithm of zero or a division by zero, and change the expression. If an outcome is recorded as zero below some limit c, use log(max(y, c)) with the lower limit log(c). Leaving those rows out would bias the result.',
      { expression: source },
    );
  }

  /** Durations that are compared with each other, with those that differ only by rounding made equal. */
  times(...sources: string[]): Float64Array[] {
    const all = sources.map((source) => this.numbers(source));
    all.forEach((values, k) => {
      // The logarithm of a short time is rightly negative.
      if (extent(values)[0] >= 0 || /^log\(/.test(sources[k])) return;
      const negative = which(this.size, (i) => values[i] < 0);
      this.dataset.notes.warn(
        `${quoted(sources[k])} is negative on ${nameRows(this.dataset.table, gather(this.rows, negative))}. Negative times were kept: check that they are not errors or codes for missing.`,
      );
    });
    return mergeNearTies(...all);
  }

  /** 0/1, true/false or yes/no. `meaning` says what 1 stands for. */
  flags(source: string, option: string, meaning: string): Uint8Array {
    const { column } = this.dataset.variable(source);
    const held = column.type === 'text' && pickLevels(column, this.rows);
    const text = held && !isYesNo(held) && !isMostlyNumbers(held);
    const values = text ? undefined : byLabels(this.limit(source), column);
    if (values && allBinary(values)) {
      // What the loss of censored rows means is told with the durations.
      if (option !== 'event') warnOfLostGroups(this, source, { column });
      return new Uint8Array(values);
    }
    const codes = values
      ? Array.from(distinct(values), String)
      : this.groups(source, option, Infinity).labels.map(textLiteral);
    const name = this.dataset.embed(source);
    const likely = option === 'event' ? likelyEvent(source, column, codes) : codes.at(-1);
    const shown = codes.map((code) =>
      column.type === 'number' && column.labels?.has(Number(code))
        ? `${code} ${quoted(column.labels.get(Number(code)) ?? '')}`
        : code,
    );
    throw this.fault(
      which(this.size, (i) => !values || (values[i] !== 0 && values[i] !== 1)),
      (place) =>
        `${quoted(source)} must be 0/1, true/false or yes/no, but its values are ${listed(shown, 6)} (see ${place}).`,
      `Say which value means ${meaning}, as in "${option}": "${name} == ${likely}".`,
      { expression: source },
    );
  }

  events(source: string): Uint8Array {
    return this.flags(source, 'event', 'that the event was seen');
  }

  groups(given: string | Variable, option: string, most: number = limits.factorLevels): Grouping {
    const variable = typeof given === 'string' ? this.dataset.variable(given) : given;
    refuseTerms(variable);
    requireExact(variable.inexact, this.rows);
    const grouping = groupRows(variable.column, this.rows);
    const source = operandText(variable);
    if (option !== 'cluster' && option !== 'event') warnOfLostGroups(this, source, variable);
    if (grouping.labels.length <= most) return grouping;
    throw new InputError(
      `${quoted(source)} has ${formatCount(grouping.labels.length)} distinct values, and the limit for "${option}" is ${formatCount(most)}.`,
      `If it is continuous, cut it into groups, as in bin(${source}, 4).`,
      { expression: variable.source },
    );
  }

  /** The combinations that occur. With no sources, one group labelled "all". */
  cells(sources: readonly string[], option: string, most: number = limits.strata): Cells {
    let cells: Cells = { codes: new Int32Array(this.size), labels: ['all'], levels: ['all'] };
    sources.forEach((source, depth) => {
      const { codes, labels } = this.groups(source, option, most);
      const outer = cells;
      const { levels, ranks } = denseRanks(
        tabulate(this.size, (i) => outer.codes[i] * labels.length + codes[i]),
      );
      if (levels.length > most) {
        throw new InputError(
          `"${option}" makes over ${counted(most, 'cell')}, which is the limit.`,
          'Use fewer columns, or coarser ones by way of bin(x, k).',
          { option },
        );
      }
      const extend = (texts: string[], prefix: string): string[] =>
        Array.from(
          levels,
          (key) =>
            `${depth > 0 ? `${texts[Math.floor(key / labels.length)]}, ` : ''}${prefix}${labels[key % labels.length]}`,
        );
      cells = { codes: ranks, labels: extend(outer.labels, `${source}=`), levels: extend(outer.levels, '') };
    });
    return cells;
  }
}

/** The rows that pass the conditions and have a value for everything used. One note counts the others. */
export function selectRows(
  dataset: Dataset,
  conditions: readonly string[],
  used: readonly (string | Variable)[],
): Frame {
  const { table, notes } = dataset;
  let rows = sequence(table.rowCount);
  let dropped = 0;
  const byColumn = new Map<string, number>();

  /** Returns the rows that it drops. */
  const dropMissing = (variables: Variable[]): Int32Array => {
    const gapped = variables.filter(({ column }) => hasMissing(column));
    if (gapped.length === 0) return new Int32Array();
    const lacking = new Uint8Array(rows.length);
    for (const variable of gapped)
      for (let i = 0; i < rows.length; i++) if (lacks(variable, rows[i])) lacking[i] = 1;
    const undefinedAt = new Map<string, number[]>();
    const incomplete = gather(rows, nonZero(lacking));
    for (const row of incomplete) {
      const blamed = new Set<string>();
      for (const variable of variables) {
        if (!lacks(variable, row)) continue;
        const { inputs, source } = variable;
        const absent = [...inputs].filter(([, input]) => isMissing(input, row)).map(([name]) => name);
        if (absent.length === 0)
          (undefinedAt.get(source) ?? undefinedAt.set(source, []).get(source))?.push(row);
        for (const name of absent.length > 0 ? absent : [source]) blamed.add(name);
      }
      for (const name of blamed) byColumn.set(name, (byColumn.get(name) ?? 0) + 1);
      dropped++;
    }
    for (const [source, at] of undefinedAt) {
      notes.warn(
        `${quoted(source)} has no value on ${nameRows(table, at)} although its columns do, as for the logarithm of a negative number. Those rows were dropped, which biases the result if this is its outcome.`,
      );
    }
    rows = gather(
      rows,
      which(rows.length, (i) => lacking[i] === 0),
    );
    return incomplete;
  };

  for (const condition of conditions) {
    dropMissing([dataset.variable(condition)]);
    const passes = new Frame(dataset, rows).flags(condition, 'where', 'that a row is kept');
    rows = gather(rows, nonZero(passes));
    if (rows.length > 0) continue;
    throw new InputError(
      `No row satisfies ${quoted(condition)}, so the sample is empty.`,
      'Loosen or correct the condition.',
      {
        file: table.file,
        expression: condition,
      },
    );
  }
  const variables = [...new Set(used)].map((item) =>
    typeof item === 'string' ? dataset.variable(item) : item,
  );
  const incomplete = dropMissing(variables);
  const counts = listed(
    [...byColumn].map(([name, count]) => `${formatCount(count)} in ${quoted(name)}`),
    20,
  );
  if (rows.length === 0) {
    throw new InputError(
      `Every row has a missing value (${counts}), so the sample is empty.`,
      'Leave out the columns that are empty.',
      { file: table.file },
    );
  }
  if (dropped > 0)
    notes.warn(`${counted(dropped, 'row was', 'rows were')} dropped for missing values: ${counts}.`);
  return new Frame(dataset, rows, incomplete, variables);
}
