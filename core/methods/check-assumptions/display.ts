import type { Display } from '../../model/method';
import { CONCLUSIONS } from '../../report/format';
import { table } from '../../report/tables';
import type { Checked } from './fit';

export function display({ found, foreign }: Checked): Display {
  return {
    tables: [
      table(
        'Assumptions',
        found.filter(({ assumption }) => !foreign.includes(assumption)),
        [
          ['Assumption', 'text', ({ assumption }) => assumption],
          [
            'Verdict',
            'text',
            ({ conclusion }) => (conclusion === 'not-tested' ? 'Not tested' : CONCLUSIONS[conclusion]),
          ],
          ['p-value', 'p', ({ pValue }) => pValue],
          ['What follows', 'text', ({ follows }) => follows],
        ],
      ),
    ],
    charts: [],
  };
}
