import { type Context, defineMethod, type Report } from '../../model/method';
import { display } from './display';
import { findingsOf } from './findings';
import { describeColumns, MOST_CHARTED } from './fit';

function run(context: Context): Report {
  const description = describeColumns(context);
  const { summaries } = description;
  if (summaries.length > MOST_CHARTED)
    context.notes.info(`Only the first ${MOST_CHARTED} columns are charted.`);
  return {
    conclusion: 'estimated',
    ...findingsOf(description, context.notes),
    extras: { columns: summaries },
    display: () => display(description),
  };
}

export const describe = defineMethod({
  id: 'describe',
  title: 'Description of the data',
  command: { id: 'describeData', title: 'Describe Data' },
  summary: "Each column's type, missing count, range and histogram, and likely limits.",
  citation: '',
  reads: 'all-columns',
  options: {},
  run,
});
