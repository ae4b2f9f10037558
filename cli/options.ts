import { InvalidArgumentError, Option } from 'commander';
import { lastingSource } from '../engine/workbench/guides/sources.ts';

export function repeatable(flags: string, description: string, read = (text: string): string => text): Option {
  return new Option(flags, `${description} (repeatable)`).argParser((value, earlier: string[] = []) => [
    ...earlier,
    read(value),
  ]);
}

export function numeric(
  flags: string,
  description: string,
  { least = 1, most = Infinity, isWhole = true } = {},
): Option {
  return new Option(flags, description).argParser((text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= least && value <= most && Number.isFinite(value) && (!isWhole || Number.isInteger(value)))
      return value;
    const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a ${isWhole ? 'whole ' : ''}number ${range}.`);
  });
}

export function formatOption(...others: string[]): Option {
  return new Option('--format <format>', 'the form of the output')
    .choices([...new Set(['text', 'json', ...others])])
    .default('text');
}

/** For a command with `--out`. */
export function fileFormatOption(...others: string[]): Option {
  const option = formatOption(...others).default(undefined);
  option.description += "; by default the one that --out's extension suggests, or else text";
  return option;
}

export function portOption(flags = '--port <n>', description = 'the loopback port; 0 picks a free one'): Option {
  return numeric(flags, description, { least: 0, most: 65_535 });
}

export function guideOption(): Option {
  return repeatable(
    '--ig <guide>',
    'a file, folder, archive, bundled name or id#version; further ones are dependencies',
    lastingSource,
  );
}

export function releaseOption(): Option {
  return new Option('--fhir <version>', "4.0, 4.3 or 5.0; the guide's own by default, or else 4.0");
}
