import type { REPLEval, REPLServer } from 'node:repl';
import type { Outcome } from '../types/sessions.js';
import { printable } from '../util/printable.js';
import { addCommands } from './commands.js';
import { addCompletion } from './completion.js';
import { Feed } from './feed.js';
import { dim, formatFailure, formatOutcomes, formatValue } from './format.js';
import { HISTORY_SIZE, keepHistory } from './history.js';
import { UnfinishedLine, hoist } from './hoist.js';
import { pageSource } from './page-code.js';
import { PromptScope } from './prompt-scope.js';
import { Screen, unwatched } from './screen.js';
import type { AnyHub } from './tabs.js';
import { PromptTarget } from './target.js';
import { Turns } from './turns.js';

/** Node prints a result only if its callback is given one. */
type Done = (error: Error | null, ...result: unknown[]) => void;

/** Node's REPL, and the parts that tie it to a hub. */
export class Prompt {
  readonly hub: AnyHub;
  readonly repl: REPLServer;
  readonly screen: Screen;
  readonly target: PromptTarget;
  readonly feed: Feed;
  /** Whether every line runs in the page. */
  inPage = false;
  /** Whether any line has failed, for the exit code of lines that come from a pipe. */
  hasFailed = false;

  readonly #turns: Turns;
  readonly #nodeEval: REPLEval;

  /** It shows nothing before {@link show}. */
  constructor(hub: AnyHub, input: NodeJS.ReadableStream, output: NodeJS.WritableStream) {
    this.hub = hub;
    const repl = (this.repl = nodeRepl().start({
      input,
      output: unwatched(output),
      prompt: '',
      // Browser code finds the prompt's variables through its closure, and shares classes with the hub.
      useGlobal: true,
      breakEvalOnSigint: true,
      // A preview would be Node's value even in a page, and is printed unchecked.
      preview: false,
      // Node takes it, though its types do not say so.
      ...{ historySize: HISTORY_SIZE },
      writer: (value: unknown) => {
        // Node also comes here with what a timer has thrown, while a line is being typed.
        this.screen.erase();
        return formatValue(value, this.screen.style);
      },
    }));
    this.screen = new Screen(repl, () => `tabwire ${this.target.description}${this.inPage ? ' page' : ''}> `);
    this.target = new PromptTarget(hub, () => this.screen.update());
    this.feed = new Feed(hub, this.screen);
    this.#turns = new Turns(repl, this.screen);

    if (repl.terminal) this.screen.watch(output);
    if (repl.terminal && output === process.stdout && process.stderr.isTTY) this.screen.watch(process.stderr);

    this.#nodeEval = repl.eval;
    const evaluate: REPLEval = (code, context, file, done) => {
      if (!this.#turns.isReadingLine) this.#nodeEval.call(repl, code, context, file, done);
      else if (this.inPage) this.#evaluateInPage(code, done as Done);
      else this.#evaluateInNode(code, file, done as Done);
    };
    Object.assign(repl, { eval: evaluate });

    addCommands(this);
    addCompletion(repl, this.target, () => this.inPage);
    repl.prependOnceListener('close', () => this.#detach());
  }

  /** Puts names in scope. */
  define(names: Record<string, unknown>): void {
    for (const [key, value] of Object.entries(names)) {
      // Not by assignment: some of Node's globals have only a getter.
      Reflect.defineProperty(this.repl.context, key, { value, writable: true, configurable: true });
    }
  }

  /** Takes names out of scope. */
  undefine(keys: string[]): void {
    for (const key of keys) Reflect.deleteProperty(this.repl.context, key);
  }

  /** Draws the prompt for the first time. */
  show(): void {
    keepHistory(this.repl, (message) => this.screen.print(printable(message)));
    this.repl.displayPrompt();
  }

  /** Ends it from outside, and leaves no half-typed line on the screen. */
  close(): void {
    this.screen.erase();
    this.#detach();
  }

  /** Runs a command as a line of its own: later input waits for it, and Ctrl+C ends it. */
  runCommand(work: (signal: AbortSignal) => Promise<string | undefined>): void {
    const scope = new PromptScope(this.target);
    const next = (): void => this.repl.displayPrompt();
    this.#await(scope, scope.enter(work), next, (text) => {
      if (text !== undefined) this.screen.print(text);
      next();
    });
  }

  /** Runs source in the target, and gives the text to show. With all tabs, each answers under its name. */
  async runInPage(source: string, signal: AbortSignal): Promise<string> {
    if (this.target.isOneTab) {
      const value = await this.target.run(source, [], signal);
      this.#remember(value);
      return formatValue(value, this.screen.style);
    }

    const outcomes: Outcome[] = await this.hub.with({ signal }).allSettled(source);
    if (!outcomes.length || outcomes.some(({ status }) => status === 'rejected')) this.hasFailed = true;
    if (!outcomes.length) return 'No tab is connected, so nothing ran.';
    this.#remember(
      outcomes.map((outcome) => (outcome.status === 'fulfilled' ? outcome.value : outcome.reason)),
    );
    return formatOutcomes(outcomes, this.screen.style);
  }

  #evaluateInPage(code: string, done: Done): void {
    let source: string;
    try {
      source = pageSource(code);
    } catch (error) {
      if (error instanceof UnfinishedLine) done(new (nodeRepl().Recoverable)(error));
      else {
        this.hasFailed = true;
        done(error as Error);
      }
      return;
    }

    if (code.trim()) this.runCommand((signal) => this.runInPage(source, signal));
    done(null);
  }

  #evaluateInNode(code: string, file: string, done: Done): void {
    const scope = new PromptScope(this.target);
    let answer: Parameters<Done> | undefined;
    scope.enter(() => {
      this.#nodeEval.call(this.repl, withoutTopLevelAwait(code), this.repl.context, file, (...given) => {
        answer = given;
      });
    });

    const result = answer?.[1];
    if (result instanceof Promise) {
      this.#await(
        scope,
        result,
        () => done(null),
        (value) => done(null, value),
      );
      return;
    }
    scope.end();
    // With no answer the line has thrown, and Node has said so itself.
    if (!answer || (answer[0] && !(answer[0] instanceof nodeRepl().Recoverable))) this.hasFailed = true;
    if (answer) done(...answer);
  }

  /** Waits for a line's result. One of `failed` and `succeeded` is called, once; a failure is printed first. */
  #await<T>(scope: PromptScope, result: Promise<T>, failed: () => void, succeeded: (value: T) => void): void {
    let isPending = true;
    const settle = (report: () => void): void => {
      if (!isPending) return;
      isPending = false;
      scope.end();
      report();
      this.#turns.release();
    };
    const fail = (error: unknown): void => {
      this.hasFailed = true;
      Object.assign(this.repl, { lastError: error });
      this.screen.print(formatFailure(error, this.screen.style));
      failed();
    };

    // Readline draws its line by itself at times, as when the window is resized.
    this.repl.setPrompt('');
    this.#turns.hold(() => {
      scope.abort();
      settle(() => {
        this.screen.print(dim('Aborted.', this.screen.style));
        failed();
      });
    });
    result.then(
      (value) => settle(() => succeeded(value)),
      (error: unknown) => settle(() => fail(error)),
    );
  }

  #detach(): void {
    for (const part of [this.screen, this.target, this.feed]) part.close();
    this.#turns.interrupt();
  }

  #remember(value: unknown): void {
    if (!this.repl.underscoreAssigned) Object.assign(this.repl, { last: value });
  }
}

/** Not imported: it loads `node:domain`, which changes every emitter in a process that may never want a prompt. */
function nodeRepl(): typeof import('node:repl') {
  return process.getBuiltinModule('node:repl');
}

/** Node's own way with `await` never says when the line has failed, so it gets a line that gives a promise. */
function withoutTopLevelAwait(code: string): string {
  if (!code.includes('await')) return code;
  try {
    const { expression, lexicals, vars, awaits } = hoist(code);
    const declarations = [...lexicals.map((key) => `let ${key};`), ...vars.map((key) => `var ${key};`)];
    return awaits ? `${declarations.join('')}${expression}\n` : code;
  } catch {
    // Node finds the same fault, and knows whether more lines could mend it.
    return code;
  }
}
