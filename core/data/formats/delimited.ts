import type { ByteSource, ReadRequest, Table } from '../table';
import { surveyText, textChunks } from './decode';
import { readGrid } from './grid';
import { detectDelimiter, sampleRows, surplusComments } from './layout';
import { RecordSplitter } from './records';

/** Reads delimited text as a stream: of the file, only the columns that are asked for stay in memory. */
export async function readDelimited(source: ByteSource, request: ReadRequest): Promise<Table> {
  const { file } = source;
  const { options } = request;
  const { encoding, lineCount, head, note } = await surveyText(source, options.encoding);
  const skipLines = options.skipRows ?? (/^"?sep=.\W*\n/i.test(head) ? 1 : surplusComments(head));
  const delimiter = options.delimiter ?? detectDelimiter(head, skipLines);
  const table = await readGrid(
    {
      file,
      reading: { format: 'text', encoding, delimiter },
      capacity: lineCount,
      sample: sampleRows(head, delimiter, skipLines),
      startsWithQuote: (line) => head.split('\n', line)[line - 1].startsWith('"'),
      async scan(fromLine, visit) {
        const splitter = new RecordSplitter(file, delimiter, fromLine - 1, visit);
        for await (const text of textChunks(source, encoding)) splitter.write(text);
        splitter.end();
      },
    },
    request,
  );
  return note ? { ...table, notes: [note, ...table.notes] } : table;
}
