// Compilers put calls to helpers of their own into the functions that they emit. Those helpers are server
// variables like any other, and are never sent. The page gets a replacement of ours for those that can have one.

const KEEP_NAME = '(f,value)=>Object.defineProperty(f,"name",{value,configurable:true})';

const REPLACEMENTS: [name: RegExp, replacement: string][] = [
  [/^__name\d*$/, KEEP_NAME],
  [
    /^__publicField\d*$/,
    '(o,k,value)=>(Object.defineProperty(o,k,{value,enumerable:true,configurable:true,writable:true}),value)',
  ],
  [/^__vite_ssr_dynamic_import__$/, '(...a)=>import(a[0])'],
  // Istanbul's counters. What runs in the page is not counted.
  [/^cov_\w{8,}$/, '()=>({s:[],f:[],b:new Proxy({},{get:()=>[]})})'],
];

/** The shape of esbuild's `__name`, by which it is known once a minifier has renamed it. */
const MINIFIED_KEEP_NAME = /^\(([\w$]+),([\w$]+)\)=>[\w$]+\(\1,"name",\{value:\2,configurable:!0\}\)$/;

// These match what `helperName` makes of the names that TypeScript, esbuild, Babel and SWC use.
const ASYNC_HELPER =
  /^(async|awaiter|asyncgenerator(step)?|forawait|asynctogenerator|wrapasyncgenerator|asynciterator)$/;
const SYNTAX_HELPER = new RegExp(
  `^(${[
    'typeof|instanceof|extends|defineproperty|taggedtemplateliteral(loose)?|createforofiteratorhelper(loose)?',
    '(sliced)?toarray|toconsumablearray|objectspread(props)?|objectwithoutproperties(loose)?',
    'createclass|class(callcheck|private\\w+)|inherits(loose)?|callsuper',
    'regenerator(runtime)?|ts(generator|values|decorate)|applydecs|usingctx',
  ].join('|')})$`,
);

const RAISE_TARGET = 'Set the target of the compiler to ES2022 or later.';

/** Reduces `_slicedToArray2` and `_sliced_to_array` to `slicedtoarray`. Every helper starts with an underscore. */
function helperName(name: string): string {
  return name.startsWith('_') ? name.replace(/[_\d]/g, '').toLowerCase() : '';
}

/** Recognizes an async helper by its text, since a minifier may have renamed it. */
function isAsyncHelper(text: string): boolean {
  const drivesGenerator = /\.throw\(|["']throw["']/.test(text) && /\.next\(|["']next["']/.test(text);
  // Babel and SWC move the stepping into a helper of its own, and a declaration's body into a function that replaces itself.
  const isStep = /\.done\b[^]*Promise\.resolve\([\w$]+\)\.then\(/.test(text);
  const replacesItself =
    /^function ([\w$]+)\(\)\s*\{\s*(return\s*\(?)?\1\s*=[^]*\.apply\(this,\s*arguments\)/.test(text);
  return (drivesGenerator && /\bPromise\b/.test(text)) || isStep || replacesItself;
}

function textOf(value: unknown): string {
  return typeof value === 'function' ? Function.prototype.toString.call(value) : '';
}

/** The source of a replacement for the helper `name`, if it is one that has one. */
export function replacementFor(name: string, value: unknown): string | undefined {
  if (typeof value !== 'function') return undefined;
  return MINIFIED_KEEP_NAME.test(textOf(value))
    ? KEEP_NAME
    : REPLACEMENTS.find(([pattern]) => pattern.test(name))?.[1];
}

/** Why a helper cannot work in a page, if `path` leads to one. `value` is what its first name holds. */
export function explainHelper(path: string[], value: unknown): string | undefined {
  const name = path.join('.');
  const text = textOf(value);

  if (isAsyncHelper(text) || path.some((step) => ASYNC_HELPER.test(helperName(step)))) {
    return `An async function was compiled for a target older than ES2017, so it calls the compiler's helper "${name}". ${RAISE_TARGET}`;
  }
  if (/^__vite_ssr_import_meta__$|^import_meta\d*$/.test(path[0] ?? '')) {
    return "Browser code reads import.meta, which is the server's. Pass what it needs as an argument.";
  }
  if (/^(require|__toESM|__importStar)$/.test(name)) {
    return (
      `Browser code calls "${name}", which a page lacks. If that was an import(), ` +
      'keep it one: set the module option of the compiler to node16 or later.'
    );
  }
  const isHelper = (text && /^__[a-z]\w+$/.test(name)) || /^tslib\w*\.__/.test(name);
  if (isHelper || path.some((step) => SYNTAX_HELPER.test(helperName(step)))) {
    return `Browser code calls "${name}", a helper that the compiler put in for newer syntax. ${RAISE_TARGET}`;
  }
  return undefined;
}

/** A sentence to append for a name that a compiler or a minifier may have made up. It is empty for other names. */
export function possibleHelperHint(name: string): string {
  return /^(_[a-zA-Z]|[\w$]{1,2}$)/.test(name)
    ? ` If your source has no such variable, the compiler may have added it. ${RAISE_TARGET}`
    : '';
}
