import { InputError } from '../errors';
import { type Results, RESULTS_VERSION, resultsFile } from './result';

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
  const { error } = resultsFile.safeParse(value);
  if (!error) return value as Results;
  throw new InputError(
    `This is not a Censtat result: ${error.issues[0].path.join('.') || 'the content'} is missing or malformed.`,
    remedy,
    { file },
  );
}
