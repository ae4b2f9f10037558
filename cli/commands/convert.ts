import { convertFile } from '../../engine/workbench/guides/convert.ts';
import type { Invocation } from '../action.ts';
import { releaseOf } from '../flag-values.ts';
import { print } from '../output/terminal.ts';

export function convert({ args: [file = ''], flags }: Invocation<{ to?: 'json' | 'xml'; fhir?: string }>): number {
  print(convertFile(file, releaseOf(flags.fhir) ?? '4.0', flags.to).trimEnd());
  return 0;
}
