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

const ASYNC_HELPER = /^_*(async|awaiter|asyncGenerator|forAwait|asyncToGenerator|async_to_generator)\d*$/;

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
  const drivesGenerator =
    /\.throw\(|\["throw"\]/.test(text) && /\bPromise\b/.test(text) && text.includes('.next(');

  if (drivesGenerator || path.some((step) => step.startsWith('_') && ASYNC_HELPER.test(step))) {
    return (
      `An async function was compiled for a target older than ES2017, so it calls the compiler's helper "${name}". ` +
      'Set the target of the compiler to ES2022 or later.'
    );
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
  if ((text && /^__[a-z]\w+$/.test(name)) || /^tslib\w*\.__/.test(name)) {
    return `Browser code calls "${name}", a helper that the compiler put in for newer syntax. Raise the compiler's target.`;
  }
  return undefined;
}
