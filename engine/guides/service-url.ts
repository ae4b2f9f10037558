import { WorkbenchError } from '../base/workbench-error.ts';

/** The base URL of a package registry or terminology server, ending in a slash. */
export function serviceUrl(url: string, service: string): URL {
  const base = URL.parse(url.replace(/\/*$/, '/'));
  if (base && /^https?:$/.test(base.protocol) && base.username === '') return base;
  throw new WorkbenchError(
    `The ${service} address is not a plain HTTP or HTTPS URL.`,
    'Give its base URL, without a user name or password.',
  );
}
