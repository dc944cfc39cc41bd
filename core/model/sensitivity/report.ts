/** From sets to the parts of a report that the three analyses of dependent censoring have in common. */
import type { Report } from '../method';
import { intervalsChart } from './chart';
import { breakdownRows, intervalRows, type Sensitivity, varies } from './sets';
import { breakdownTable, dropoutTables, gapsTable, intervalsTable, sliderOf } from './tables';
import { askedRanges } from './taus';
import { describeFindings, type Lead } from './verdict';

export type SensitivityReport = Required<
  Pick<Report, 'verdict' | 'findings' | 'rows' | 'tests' | 'intervals' | 'extras' | 'resolved' | 'display'>
>;

export function reportSets(found: Sensitivity, lead?: Lead): SensitivityReport {
  const { plan, dropouts, dropoutModel } = found;
  const moves = varies(found);
  return {
    ...describeFindings(found, lead),
    rows: { dropouts: dropouts.count },
    tests: dropoutModel ? [dropoutModel.test] : [],
    intervals: intervalRows(found),
    extras: {
      breakdown: breakdownRows(found),
      ...(dropoutModel && {
        dropoutModel: dropoutModel.estimates,
        yardsticks: dropoutModel.yardsticks,
        crossRatios: plan.copulas.map((copula) => ({
          tau: copula.tau,
          ratio: dropoutModel.crossRatio(copula),
        })),
      }),
    },
    resolved: { tau: askedRanges(plan) },
    display: () => ({
      slider: moves ? sliderOf(found) : undefined,
      tables: [
        ...(moves ? [breakdownTable(found)] : []),
        intervalsTable(found),
        ...gapsTable(found),
        ...(dropoutModel ? dropoutTables(found, dropoutModel) : []),
      ],
      charts: moves ? [intervalsChart(found)] : [],
    }),
  };
}
