import { createContext, Script } from 'node:vm';
import type * as Re2 from 're2js';
import { LIMITS } from '../base/limits.ts';
import { messageOf, WorkbenchError } from '../base/workbench-error.ts';
import { toJavaScriptSyntax, toRe2Syntax } from './java-regex.ts';
import { lazyModule } from './lazy-module.ts';

const re2 = lazyModule<typeof Re2>('re2js');

export class RegexError extends WorkbenchError {}

export interface Regex {
  /** Whether it matches anywhere in the text. */
  test(text: string): boolean;
  testWhole(text: string): boolean;
  /** `$1` and `${name}` in the substitution stand for groups. */
  replaceAll(text: string, substitution: string): string;
}

/**
 * Compiles a pattern in Java's syntax, which guides are written and checked in; `.` also matches a line break.
 * It runs in linear time on RE2. What RE2 cannot do (lookaround, back references, possessive quantifiers) runs on
 * the backtracking engine under a time limit. Compiling and matching throw `RegexError`.
 */
export function compileRegex(pattern: string, milliseconds: number = LIMITS.regexMilliseconds): Regex {
  return linearRegex(pattern) ?? backtrackingRegex(pattern, milliseconds);
}

function linearRegex(pattern: string): Regex | undefined {
  const translated = toRe2Syntax(pattern);
  if (translated === undefined) return undefined;
  const { RE2JS, RE2JSException } = re2();
  let compiled: Re2.RE2JS;
  try {
    compiled = RE2JS.compile(translated, RE2JS.DOTALL);
  } catch (error) {
    if (error instanceof RE2JSException) return undefined;
    throw error;
  }
  return {
    test: (text) => compiled.test(text),
    testWhole: (text) => compiled.testExact(text),
    replaceAll(text, substitution) {
      const matcher = compiled.matcher(text);
      const groupText = (group: string): string | null => matcher.group(/^\d/.test(group) ? Number(group) : group);
      let result = '';
      let end = 0;
      for (; matcher.find(); end = matcher.end()) {
        result += text.slice(end, matcher.start()) + substitute(substitution, groupText);
      }
      return result + text.slice(end);
    },
  };
}

function backtrackingRegex(pattern: string, timeout: number): Regex {
  let anywhere: RegExp;
  let whole: RegExp;
  try {
    const source = toJavaScriptSyntax(pattern);
    anywhere = new RegExp(source, 'gsv');
    whole = new RegExp(`^(?:${source})$`, 'sv');
  } catch (error) {
    const cause = messageOf(error).split(': ').at(-1)?.toLowerCase();
    throw new RegexError(`The regular expression ${pattern} is not valid: ${cause}.`, 'Correct it.');
  }
  // A script's time-out is the only way to interrupt a match. The script is fixed: the pattern is never code.
  const script = new Script('job()');
  const context = createContext({});
  let hasRunAway = false;
  const limited = <Result>(job: () => Result): Result => {
    try {
      if (!hasRunAway) return script.runInContext(Object.assign(context, { job }), { timeout }) as Result;
    } catch {
      hasRunAway = true;
    }
    throw new RegexError(`The regular expression ${pattern} ran for more than ${timeout} ms.`, 'Simplify it.');
  };
  return {
    test: (text) => limited(() => text.search(anywhere) !== -1),
    testWhole: (text) => limited(() => whole.test(text)),
    replaceAll(text, substitution) {
      let result = '';
      let end = 0;
      for (const match of limited(() => [...text.matchAll(anywhere)])) {
        const groupText = (group: string): string | undefined =>
          group === '0' ? match[0] : (match.groups?.[`g${group}`] ?? match.groups?.[group]);
        result += text.slice(end, match.index) + substitute(substitution, groupText);
        end = match.index + match[0].length;
      }
      return result + text.slice(end);
    },
  };
}

function substitute(substitution: string, groupText: (group: string) => string | null | undefined): string {
  return substitution.replaceAll(
    /\\(.)|\$(\d)|\$\{(\w+)\}/gs,
    (_, escaped?: string, number?: string, name?: string) => escaped ?? groupText(number ?? name ?? '') ?? '',
  );
}
