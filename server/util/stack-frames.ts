const STACK_FRAME = /^ +at /;
const NODE_FRAME =
  /[( ]node:|\bREPL\d+:\d|<anonymous>\)?$|\(index \d+\)$|node_modules[\\/](tsx|esbuild)[\\/]/;
/** The folder of this package, or `undefined` if it has been bundled into the user's own code. */
const ROOT = /(?:file:\/\/)?([^( ]+[\\/])server[\\/]util[\\/]stack-frames\./.exec(
  new Error().stack ?? '',
)?.[1];
const OWN_FOLDERS = ROOT === undefined ? [] : [`${ROOT}server`, `${ROOT}shared`];

/** Removes the frames inside Node and tabwire from a stack. */
export function withoutInternalFrames(stack: string): string {
  return stack
    .split('\n')
    .filter((line) => !isInternalFrame(line))
    .join('\n');
}

function isInternalFrame(line: string): boolean {
  return (
    STACK_FRAME.test(line) && (NODE_FRAME.test(line) || OWN_FOLDERS.some((folder) => line.includes(folder)))
  );
}
