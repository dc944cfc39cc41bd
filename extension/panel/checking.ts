/** Checks a value in the form as it is typed: against its schema here, and against the data in the engine. */
import type { Config, ConfigEntry } from '../../core/config/config';
import { takesColumns } from '../../core/config/form';
import { applyChange, schemaOf } from '../../core/config/form-edit';
import type { Site } from '../../core/model/questions/examine';
import type { Change, Checked } from '../../core/report/protocol';
import type { Host } from '../host';
import { whence } from '../workspace';

function siteOf({ settings }: Config, { stated }: ConfigEntry, { place, text, isKey }: Change): Site {
  const keys = (isKey ? place.slice(0, -1) : place).filter((key) => typeof key === 'string');
  const option = place[0] === 'derive' ? 'derive' : (keys.at(-1) as string);
  const ofMaster = place[2] === 'limits';
  const source = ofMaster ? place[3] : stated.outcome;
  const isLimit = (option === 'lower' || option === 'upper') && typeof source === 'string';
  const conditions = place[0] === 'analyses' ? [settings.where, option !== 'where' && stated.where] : [];
  return {
    option,
    text: text.trim(),
    analysis: stated,
    conditions: conditions.filter((condition) => typeof condition === 'string'),
    limited: isLimit ? { source, someRowsExempt: ofMaster } : undefined,
  };
}

export async function checkChange(
  host: Host,
  { config, entry, folder }: { config: Config; entry: ConfigEntry; folder: string },
  { change, browse }: { change: Change; browse: boolean },
  signal: AbortSignal,
): Promise<Checked> {
  const { place, isKey, text } = change;
  const { data, derive } = config.settings;
  const schema = isKey ? schemaOf(entry, place.slice(0, -1)).propertyNames : schemaOf(entry, place);
  // A moment condition has parameters in it, which the data do not know.
  const ofColumns = data !== undefined && takesColumns(schema) && place[2] !== 'moments';
  const request = { site: siteOf(config, entry, change), browse, derive, ...whence(folder) };
  const checked = ofColumns
    ? await host.engine.call('examine', { ...request, data }, { signal })
    : { suggestions: [] };
  const fault = browse && text === '' ? undefined : applyChange(config, entry, change).fault;
  return fault === undefined ? checked : { suggestions: checked.suggestions, fault };
}
