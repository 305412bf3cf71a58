import { readFileSync } from 'node:fs';
import { SourceMap, findSourceMap, type SourceMapPayload } from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { LRUCache } from 'lru-cache';
import type { AnyFunction } from '../types/values.js';
import { Inspection, readScript, type CompiledScript } from './inspector.js';

interface MappedScript extends CompiledScript {
  map: SourceMap | undefined;
  /** What the map's relative sources are relative to. */
  base: string;
  lineStarts: number[];
}

/** Where a function's text starts in its script, counted from zero. */
interface Position {
  script: MappedScript;
  line: number;
  column: number;
}

const scripts = new LRUCache<string, MappedScript | false>({ max: 100, maxSize: 32 << 20 });
const positions = new WeakMap<AnyFunction, Position | undefined>();

/** The `file:line:column` in the user's own source of a position in a function's text, counted from zero. */
export function locate(fn: AnyFunction, lineInText: number, columnInText: number): string | undefined {
  if (!positions.has(fn)) positions.set(fn, findPosition(fn));
  const position = positions.get(fn);
  if (!position) return undefined;

  const { script } = position;
  const lineInScript = position.line + lineInText;
  const line = script.startLine + lineInScript;
  const column = (lineInScript ? 0 : script.startColumn) + (lineInText ? 0 : position.column) + columnInText;

  const entry = script.map?.findEntry(line, column);
  if (!entry || !('originalSource' in entry))
    return `${toPath(script.url, script.base)}:${line + 1}:${column + 1}`;
  return `${toPath(entry.originalSource, script.base)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
}

function findPosition(fn: AnyFunction): Position | undefined {
  const { location } = new Inspection(fn);
  const script = location && mappedScriptOf(location.scriptId);
  if (!script) return undefined;

  // The location is that of the parameters. The text starts there or a little earlier, at `async` or a name.
  const line = location.lineNumber - script.startLine;
  const near =
    (script.lineStarts[line] ?? 0) + (location.columnNumber ?? 0) - (line ? 0 : script.startColumn);
  const start = script.source.lastIndexOf(Function.prototype.toString.call(fn), near);
  if (start < 0) return undefined;

  const startLine = script.lineStarts.findLastIndex((offset) => offset <= start);
  return { script, line: startLine, column: start - (script.lineStarts[startLine] ?? 0) };
}

/** Returns false for a script that V8 no longer has. */
function mappedScriptOf(id: string): MappedScript | false {
  let mapped = scripts.get(id);
  if (mapped !== undefined) return mapped;

  const script = readScript(id);
  if (script) {
    const lineEnds = [...script.source.matchAll(/\r\n|[\n\r\u2028\u2029]/g)];
    const lineStarts = [0, ...lineEnds.map((match) => match.index + match[0].length)];
    mapped = { ...script, ...sourceMapOf(script), sourceMapUrl: '', lineStarts };
  }
  scripts.set(id, mapped ?? false, { size: Math.min((script?.source.length ?? 0) + 1, scripts.maxSize) });
  return mapped ?? false;
}

/** Node knows a script's map only when it runs with source maps on. Otherwise the script says where it is. */
function sourceMapOf({ url, sourceMapUrl }: CompiledScript): Pick<MappedScript, 'map' | 'base'> {
  let base = isAbsolute(url) ? pathToFileURL(url).href : url;
  try {
    const known = findSourceMap(url);
    if (known ?? !sourceMapUrl) return { map: known, base };

    const inline = /^data:[^,]*base64,/.exec(sourceMapUrl);
    if (!inline) base = new URL(sourceMapUrl, base).href;
    const text = inline
      ? Buffer.from(sourceMapUrl.slice(inline[0].length), 'base64')
      : readFileSync(new URL(base));
    return { map: new SourceMap(JSON.parse(text.toString()) as SourceMapPayload), base };
  } catch {
    return { map: undefined, base };
  }
}

function toPath(source: string, base: string): string {
  try {
    return isAbsolute(source) ? source : fileURLToPath(new URL(source, base));
  } catch {
    return source || '<anonymous>';
  }
}
