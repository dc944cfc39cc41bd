import { rejects } from '../../model/inference';
import type { Report } from '../../model/method';
import type { Notes } from '../../notes';
import { formatPercent, formatSize, statedP, warningsOf } from '../../report/format';
import type { Result } from '../../report/result';
import { counted, formatCount, listed } from '../../words';
import type { Checked, Finding } from './fit';

/** A warning that only one analysis gave is told as that one's. */
function carryWarnings(results: Result[], notes: Notes): void {
  for (const own of results) {
    for (const message of warningsOf(own)) {
      const holders = [notes.all, ...results.map((result) => result.notes)].filter((all) =>
        all.some((note) => note.message === message),
      );
      notes.warn(holders.length > 1 ? message : `${own.title}: ${message}`);
    }
  }
}

function disagreements({ title, tests, decidedBy, conclusion }: Result, level: number): string[] {
  const deciding = tests.find(({ name }) => name === decidedBy);
  if (!deciding || conclusion === 'inconclusive' || conclusion === 'estimated') return [];
  const against = tests
    .filter((test) => !test.descriptive && test.term === undefined && test.pValue !== null)
    .filter((test) => rejects(test, level) !== rejects(deciding, level))
    .map(({ label, pValue }) => `${label} (${statedP(pValue)})`);
  if (against.length === 0) return [];
  return [
    `${title}: ${listed(against)} ${against.length > 1 ? 'point' : 'points'} the other way, and the verdict follows ${deciding.label}.`,
  ];
}

/** A finding that survives dependence among all censored rows alike can fail where only the dropouts have it. */
function whoseDependence({ rows, options }: Result, independence: Finding): string[] {
  const { dropouts = 0, censored = 0 } = rows;
  if (dropouts === 0) return [];
  const among = `${dropouts < censored ? `${formatCount(dropouts)} of the` : 'all'} ${counted(censored, 'censored row')}`;
  const known = options.dropout ?? options.censoringPoint ?? independence.conclusion === 'rejected';
  return [
    known
      ? `That dependence is given to ${among}.`
      : `That dependence is given to ${among} alike. If some were censored only by the end of the study, name the others under "dropout": the finding may then be easier to overturn.`,
  ];
}

export function findings(
  { found, foreign, results }: Checked,
  level: number,
  notes: Notes,
): Pick<Report, 'conclusion' | 'verdict' | 'findings'> {
  const named = (conclusion: Finding['conclusion']): string[] =>
    found
      .filter((row) => row.conclusion === conclusion && !foreign.includes(row.assumption))
      .map(({ assumption }) => assumption.toLowerCase());
  const [rejected, kept] = [named('rejected'), named('not-rejected')];
  const parts = Object.entries({
    [`Rejected at the ${formatSize(level)} level`]: rejected,
    'Not rejected': kept,
    Inconclusive: named('inconclusive'),
    'Could not be tested': named('not-tested'),
  });
  const count = rejected.length + kept.length;
  const findings = ['Not rejecting is no proof: a test can miss a departure that matters.'];
  if (count > 1) {
    findings.unshift(
      `Several tests raise the chance of a false rejection: with ${count}, to as much as ${formatPercent(Math.min(count * (1 - level), 1))}. To hold it at ${formatSize(level)}, count only p-values below ${Number(((1 - level) / count).toPrecision(2))}.`,
    );
  }
  carryWarnings(results, notes);
  findings.push(...results.flatMap((result) => disagreements(result, level)));
  const model =
    results.find(({ method }) => method === 'hazard-sensitivity') ??
    results.find(({ method }) => method === 'cox');
  const caveat =
    found[1].conclusion === 'rejected'
      ? " As exogeneity is rejected, the treatment's hazard ratio is an association and not its effect."
      : '';
  if (model) findings.push(model.verdict + caveat);
  if (model?.method === 'hazard-sensitivity') findings.push(...whoseDependence(model, found[0]));
  if (found[0].conclusion === 'rejected' && found[1].pValue !== undefined) {
    notes.warn(
      'The test of exogeneity assumes independent censoring, which is rejected, so its own verdict is in doubt.',
    );
  }
  return {
    conclusion: rejected.length > 0 ? 'rejected' : kept.length > 0 ? 'not-rejected' : 'inconclusive',
    verdict: parts
      .flatMap(([label, names]) => (names.length > 0 ? [`${label}: ${listed(names)}.`] : []))
      .join(' '),
    findings,
  };
}
