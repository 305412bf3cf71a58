// In a stack, WebKit gives compiled text neither an address nor a line, and it ignores `sourceURL`. It only sets the
// error's `line` and `column` to the place of the throw. So each script is compiled on lines of its own, by which that
// number also tells the script.

const IS_WEBKIT = 'line' in new Error();
/** Text that the page compiles itself is unlikely to have this many lines. */
const FIRST_LINE = 10_000;
/** A script keeps its padding in memory, so the scripts that would start later get none. */
const LAST_LINE = 40_000;

/** By hash: the number of empty lines before a script, and its last line. */
const ranges = new Map<string, { offset: number; end: number }>();
let nextOffset = FIRST_LINE;

/** The empty lines to put before a script when it is compiled. */
export function paddingFor(hash: string, source: string): string {
  if (IS_WEBKIT && !ranges.has(hash) && nextOffset < LAST_LINE) {
    const offset = nextOffset;
    // `Function()` adds three lines.
    nextOffset += source.split('\n').length + 3;
    ranges.set(hash, { offset, end: nextOffset });
  }
  return '\n'.repeat(ranges.get(hash)?.offset ?? 0);
}

/** Names a function after its script. The callers in a stack have no line, but that name shows which they are. */
export function nameAfterScript<T extends object>(fn: T, hash: string): T {
  return IS_WEBKIT ? Object.assign(fn, { displayName: `tabwire://${hash}` }) : fn;
}

/** An error's stack, with the place of the throw filled in if WebKit has left it out. */
export function stackOf(error: Error & { line?: unknown; column?: unknown; sourceURL?: unknown }): unknown {
  const { stack, line, column, sourceURL } = error;
  if (typeof stack !== 'string' || typeof line !== 'number' || sourceURL) return stack;
  for (const [hash, { offset, end }] of ranges) {
    if (line > offset && line <= end)
      return stack.replace(/@$/m, `@tabwire://${hash}:${line - offset}:${String(column)}`);
  }
  return stack;
}
