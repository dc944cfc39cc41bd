/** Pieces of the expressions that remedies and next steps write for the user. */
import { writeName } from '../data/expression/parse';
import type { Frame } from '../data/frame';

/** A column, an expression or a number as the argument of a function, where it needs no brackets. */
export function argument({ dataset }: Frame, source: string | number): string {
  return typeof source === 'string' && dataset.resolve(source) !== undefined
    ? writeName(source)
    : String(source);
}
