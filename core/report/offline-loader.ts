import type { Loader } from 'vega';

const refuse = (): Promise<never> => Promise.reject(new Error('Charts load nothing from outside.'));

/** A saved result could name a URL in a chart. With this loader nothing is fetched, read or linked. */
export const OFFLINE_LOADER: Loader = { load: refuse, sanitize: refuse, http: refuse, file: refuse };
