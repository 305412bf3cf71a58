import type { StandardSchemaV1 } from '@standard-schema/spec';
import { usageError } from '../../shared/errors.js';
import { checkOptions, type Rule } from '../util/checks.js';
import type { AnyFunction } from '../types/values.js';
import { unmarked } from './browser.js';
import { ServerDefinition, mark } from './marks.js';
import type { ServerFunction, ServerOptions } from '../types/functions.js';

type Outputs<S extends readonly StandardSchemaV1[]> = {
  -readonly [K in keyof S]: StandardSchemaV1.InferOutput<S[K]>;
};
type Inputs<S extends readonly StandardSchemaV1[]> = {
  -readonly [K in keyof S]: StandardSchemaV1.InferInput<S[K]>;
};
type ValidationResult = StandardSchemaV1.Result<unknown>;

const SCHEMAS: Rule = [
  'a list of Standard Schemas, one for each argument',
  (value) => Array.isArray(value) && value.every(isSchema),
];

/** Whether a value is a Standard Schema. Some are objects, and some are functions. */
function isSchema(value: unknown): value is StandardSchemaV1 {
  return typeof (value as Partial<StandardSchemaV1> | undefined)?.['~standard']?.validate === 'function';
}

/**
 * Marks `fn` as callable from browser code, where it gives a promise. It runs on the server, in the scope of the
 * calling session. A tab can pass anything: `args` checks each argument with a Standard Schema.
 */
export function server<const S extends readonly StandardSchemaV1[], R>(
  fn: (...args: Outputs<S>) => R,
  options: { args: S },
): Omit<ServerFunction<(...args: Outputs<S>) => R>, never> & ServerFunction<(...args: Inputs<S>) => R>;
export function server<F extends AnyFunction>(fn: F, options?: { args?: undefined }): ServerFunction<F>;
export function server(fn: AnyFunction, options: ServerOptions = {}): ServerFunction {
  checkOptions(options, { args: SCHEMAS }, 'server()');
  const schemas = options.args;
  const definition = new ServerDefinition(
    unmarked(fn, 'server'),
    schemas && ((args): ReturnType<typeof check> => check(schemas, args)),
  );

  const call = async (...args: unknown[]): Promise<unknown> => {
    const checked = definition.check?.(args) ?? args;
    return definition.body(...(Array.isArray(checked) ? checked : await checked));
  };
  const redefine = (body: AnyFunction): void => {
    definition.body = unmarked(body, 'redefine');
  };

  Object.defineProperties(call, { name: { value: fn.name }, redefine: { value: redefine } });
  return mark(call, definition) as ServerFunction;
}

/** Waits only if a schema does, so that calls start in order. Arguments beyond the schemas are dropped. */
function check(schemas: readonly StandardSchemaV1[], args: unknown[]): unknown[] | Promise<unknown[]> {
  const toArguments = (results: ValidationResult[]): unknown[] =>
    results.map((result, index) => {
      if (!result.issues) return result.value;
      const problems = result.issues.slice(0, 5).map(({ path = [], message }) => {
        const keys = path.map((step) => `.${String(typeof step === 'object' ? step.key : step)}`);
        return `args[${index}]${keys.join('')}: ${message}`;
      });
      throw usageError(problems.join('; ').slice(0, 2000));
    });

  const results = schemas.map((schema, index) => schema['~standard'].validate(args[index]));
  return results.some((result) => result instanceof Promise)
    ? Promise.all(results.map(async (result) => result)).then(toArguments)
    : toArguments(results as ValidationResult[]);
}
