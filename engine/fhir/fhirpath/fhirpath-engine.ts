import { WorkbenchError } from '../../base/workbench-error.ts';
import type { FhirNode } from '../fhir-node.ts';
import { compileRegex, type Regex } from '../regex.ts';
import type { TypeModel } from '../type-model.ts';
import { compileExpression } from './compile-expression.ts';
import { FhirPathError } from './fhirpath-error.ts';
import { parseExpression } from './parse-expression.ts';
import { ReferenceLibrary } from './reference-library.ts';
import { type EvaluationOptions, type Focus, nodeFrom, Run, type Services, type Step } from './scope.ts';
import { type Expression, partsOf } from './syntax-tree.ts';

export type { EvaluationOptions, Focus } from './scope.ts';

export type Evaluation = { ok: true; nodes: readonly FhirNode[] } | { ok: false; reason: string };
export type Truth = { outcome: 'true' | 'false' | 'empty' } | { outcome: 'unchecked'; reason: string };

const NO_OPTIONS: EvaluationOptions = {};
const TRUTHS = { true: { outcome: 'true' }, false: { outcome: 'false' }, empty: { outcome: 'empty' } } as const;
const REGEX_FUNCTIONS = new Set(['matches', 'matchesFull', 'replaceMatches']);
/** Expressions and patterns can come from data, so a long-lived engine must not keep them all. */
const CACHE_ENTRIES = 20_000;

/** Evaluates FHIRPath on plain JSON. It never changes the data and never makes a request. */
export class FhirPathEngine {
  private readonly services: Services;
  private readonly expressions = new Map<string, CompiledExpression>();

  constructor(model: TypeModel) {
    const regexes = new Map<string, Regex>();
    const regex = (pattern: string): Regex => regexes.get(pattern) ?? keep(regexes, pattern, compileRegex(pattern));
    this.services = { model, library: new ReferenceLibrary(), regex };
  }

  /** Never throws: an expression that does not compile has a `problem`, and is unchecked wherever it is evaluated. */
  compile(expression: string): CompiledExpression {
    const known = this.expressions.get(expression);
    return known ?? keep(this.expressions, expression, new CompiledExpression(expression, this.services));
  }

  evaluate(expression: string, focus: Focus, options?: EvaluationOptions): Evaluation {
    return this.compile(expression).evaluate(focus, options);
  }

  /** Throws `FhirPathError` where `evaluate` would give a reason. */
  select(expression: string, focus: Focus, options?: EvaluationOptions): readonly FhirNode[] {
    return this.compile(expression).select(focus, options);
  }

  test(expression: string, focus: Focus, options?: EvaluationOptions): Truth {
    return this.compile(expression).test(focus, options);
  }

  /** Why the expression, or a regular expression in it, does not compile. */
  problemWith(expression: string): string | undefined {
    const { problem } = this.compile(expression);
    if (problem !== undefined) return problem;
    try {
      for (const part of partsOf(this.parse(expression))) {
        const pattern = part.kind === 'call' && REGEX_FUNCTIONS.has(part.name) ? part.args[0] : undefined;
        if (pattern?.kind === 'literal') this.services.regex(pattern.text);
      }
      return undefined;
    } catch (error) {
      return reasonFor(error);
    }
  }

  /** Throws `FhirPathError`. */
  parse(expression: string): Expression {
    return parseExpression(expression);
  }
}

export class CompiledExpression {
  readonly problem: string | undefined;
  private readonly services: Services;
  private readonly step: Step;

  constructor(source: string, services: Services) {
    this.services = services;
    try {
      this.step = compileExpression(parseExpression(source), services);
    } catch (error) {
      this.problem = reasonFor(error);
      this.step = () => {
        throw error;
      };
    }
  }

  evaluate(focus: Focus, options = NO_OPTIONS): Evaluation {
    const node = nodeFrom(focus);
    try {
      return { ok: true, nodes: this.execute(node, new Run(this.services, node, options)) };
    } catch (error) {
      return { ok: false, reason: reasonFor(error) };
    }
  }

  select(focus: Focus, options?: EvaluationOptions): readonly FhirNode[] {
    const evaluation = this.evaluate(focus, options);
    if (!evaluation.ok) throw new FhirPathError(evaluation.reason);
    return evaluation.nodes;
  }

  /** As a condition: any result but `false` or nothing is true. Failing for want of a reference's target is unchecked. */
  test(focus: Focus, options = NO_OPTIONS): Truth {
    const node = nodeFrom(focus);
    const run = new Run(this.services, node, options);
    try {
      const nodes = this.execute(node, run);
      if (nodes.length > 1 || (nodes.length === 1 && nodes[0]?.value !== false)) return TRUTHS.true;
      if (run.unresolved === undefined) return nodes.length === 0 ? TRUTHS.empty : TRUTHS.false;
      return { outcome: 'unchecked', reason: `The target of ${run.unresolved} is not at hand.` };
    } catch (error) {
      return { outcome: 'unchecked', reason: reasonFor(error) };
    }
  }

  private execute(node: FhirNode, run: Run): readonly FhirNode[] {
    return this.step({ focus: [node], index: undefined, total: undefined, defined: undefined, run });
  }
}

function keep<Value>(cache: Map<string, Value>, key: string, value: Value): Value {
  if (cache.size >= CACHE_ENTRIES) cache.clear();
  cache.set(key, value);
  return value;
}

function reasonFor(error: unknown): string {
  if (error instanceof WorkbenchError) return error.problem;
  if (error instanceof RangeError) return 'The expression is too large to evaluate.';
  throw error;
}
