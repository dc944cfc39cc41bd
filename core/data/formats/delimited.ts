import type { ByteSource, ReadRequest, Table } from '../table';
import { extendsAscii, lineDecoder, surveyText } from './decode';
import { readGrid } from './grid';
import { detectDelimiter, sampleRows, surplusComments } from './layout';
import { readPieces } from './pieces';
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
      async scan(fromLine, visit, sink) {
        const splitter = new RecordSplitter(file, delimiter, fromLine - 1, visit);
        if (extendsAscii(encoding) && /^[,;|\t ]$/.test(delimiter)) {
          await readPieces(source, encoding, delimiter, splitter, sink, request.second);
        } else {
          const decode = lineDecoder(encoding);
          for await (const chunk of source.chunks()) splitter.write(decode(chunk));
          splitter.write(decode());
        }
        splitter.end();
      },
    },
    request,
  );
  return note ? { ...table, notes: [note, ...table.notes] } : table;
}
