import { InputError } from '../errors';
import { type Results, RESULTS_VERSION, resultsFile } from './result';

const DEEPEST = 60;

/** Anything that walks a value nested without bound would overflow the stack. */
function nestsTooDeeply(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth > DEEPEST || Object.values(value).some((item) => nestsTooDeeply(item, depth + 1));
}

/** Reads a result that was saved as JSON. Keys that this version does not know are kept. */
export function parseResults(file: string, text: string): Results {
  const remedy = 'Open a file that Censtat wrote with its JSON export, unedited.';
  let value: unknown;
  try {
    value = JSON.parse(text.replace(/^\ufeff/, ''));
  } catch (error) {
    throw new InputError(`This is not valid JSON (${(error as Error).message}).`, remedy, { file });
  }
  const { version } = Object(value) as { version?: unknown };
  if (typeof version === 'number' && version > RESULTS_VERSION) {
    throw new InputError(
      `This result has format version ${version}, and this Censtat reads version ${RESULTS_VERSION}.`,
      'Update Censtat.',
      { file },
    );
  }
  if (nestsTooDeeply(value))
    throw new InputError(`This is not a Censtat result: it is nested over ${DEEPEST} levels deep.`, remedy, {
      file,
    });
  const { error } = resultsFile.safeParse(value);
  if (!error) return value as Results;
  throw new InputError(
    `This is not a Censtat result: ${error.issues[0].path.join('.') || 'the content'} is missing or malformed.`,
    remedy,
    { file },
  );
}
