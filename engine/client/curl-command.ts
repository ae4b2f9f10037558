import type { Exchange } from '../results/result.ts';

/** One word for a POSIX shell. Control characters are spelt out, since a terminal would act on them when pasted. */
function quote(text: string): string {
  if (!/[^\P{Cc}\n]/u.test(text)) return `'${text.replaceAll("'", `'\\''`)}'`;
  const spell = (character: string): string =>
    [...new TextEncoder().encode(character)].map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');
  return `$'${text.replace(/[\p{Cc}\\'!]/gu, spell)}'`;
}

/** Repeats a recorded request in bash or zsh. Its secrets are already masked, for the user to fill in. */
export function curlCommand({ request }: Pick<Exchange, 'request'>): string {
  const method = request.method === 'HEAD' ? '--head' : `--request ${quote(request.method)}`;
  return [
    `curl --include --compressed --globoff ${method}`,
    `--url ${quote(request.url)}`,
    ...Object.entries(request.headers).map(
      ([name, value]) => `--header ${quote(value === '' ? `${name};` : `${name}: ${value}`)}`,
    ),
    // Unlike --data, this never reads a file for a body that starts with @.
    ...(request.body === undefined ? [] : [`--data-raw ${quote(request.body)}`]),
  ].join(' \\\n  ');
}
