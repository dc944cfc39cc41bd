import type * as z from 'zod';
import type { Frame } from '../data/frame';
import { InputError } from '../errors';
import type { Clusters } from '../estimators/least-squares';
import { quoted } from '../words';
import { expression } from './options';
import { askColumn, asked, ROLES } from './prompts';

export function clusterOption(description: string): z.ZodOptional<z.ZodString> {
  const title = 'Do rows come in clusters, such as several rows for one person?';
  return asked(
    expression.optional().describe(description),
    askColumn({ title, role: ROLES.cluster, example: 'floor(id / 10)', none: 'No clusters' }),
  );
}

export function readClusters(frame: Frame, source: string | undefined): Clusters | undefined {
  if (source === undefined) return undefined;
  const { codes, labels } = frame.groups(source, 'cluster', Infinity);
  if (labels.length < 2) {
    throw new InputError(
      `${quoted(source)} puts every row in one cluster, which leaves no measure of chance.`,
      'Choose another column, or leave "cluster" out.',
      { expression: source },
    );
  }
  if (labels.length < 30)
    frame.dataset.notes.warn(
      `There are only ${labels.length} clusters. With fewer than about 30, p-values and standard errors are unreliable.`,
    );
  return { codes, count: labels.length };
}
