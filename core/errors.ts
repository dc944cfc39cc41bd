/** A stretch of text, as offsets from its start. */
export interface Span {
  start: number;
  end: number;
}

/** A fault in the user's input, as plain data so that it can cross threads and stand in JSON. */
export interface Problem {
  /** What is wrong. */
  cause: string;
  /** What to do about it. */
  remedy: string;
  /** The data file at fault, and the line in it (from 1). */
  file?: string;
  line?: number;
  /** The option at fault, by which the place in the config is found. */
  option?: string;
  /** The expression at fault, and the part of it. It takes precedence over `option`. */
  expression?: string;
  span?: Span;
  /** Text that would mend the fault if it replaced the part at fault. */
  suggestion?: string;
  /** The place in the config file, once it is known. Lines and columns count from 1. */
  config?: Span & { file: string; line: number; column: number };
}

export type Whereabouts = Omit<Problem, 'cause' | 'remedy'>;

/** The user can mend this. Any other error is a bug in Censtat. */
export class InputError extends Error {
  readonly problem: Problem;

  constructor(cause: string, remedy: string, whereabouts: Whereabouts = {}) {
    super(`${cause} ${remedy}`);
    this.name = 'InputError';
    this.problem = { cause, remedy, ...whereabouts };
  }

  static from({ cause, remedy, ...whereabouts }: Problem): InputError {
    return new InputError(cause, remedy, whereabouts);
  }
}

/** The user stopped the run. It is never shown. */
export class Cancelled extends Error {
  constructor() {
    super('The run was cancelled.');
    this.name = 'Cancelled';
  }
}

/** Place, cause and remedy on one line. */
export function describeProblem({ cause, remedy, file, line, config }: Problem): string {
  const inConfig = config && `${config.file}:${config.line}:${config.column}`;
  const inData = file && (line === undefined ? file : `${file}, line ${line}`);
  return [inConfig, inData, `${cause} ${remedy}`].filter(Boolean).join(': ');
}
