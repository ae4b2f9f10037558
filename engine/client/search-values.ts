// Read-only tests search by names, dates and identifiers that they took from a patient's data.
const PARAMETER = /(?<=[?&])([^?&=\s]+)=[^&\s>]+/g;
const SHAPES_RESULTS = /^_(count|sort|include|revinclude|format|summary|total|elements|pretty)\b/;
const CARRIES_SEARCH = new Set(['location', 'content-location', 'link', 'if-none-exist']);

export function withoutSearchValues(url: string): string {
  return url.replace(PARAMETER, (whole, name: string) => (SHAPES_RESULTS.test(name) ? whole : `${name}=[not kept]`));
}

export function headersWithoutSearchValues(headers: Record<string, string>): Record<string, string> {
  // If-None-Exist is a query with no question mark.
  const masked = (value: string): string => withoutSearchValues(`?${value}`).slice(1);
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, CARRIES_SEARCH.has(name) ? masked(value) : value]),
  );
}
