import type { RequestListener } from 'node:http';
import { build } from 'esbuild';
import type { Pages } from './fixtures.js';

/** The pages of a site that runs one of the programs in the apps/ of `folder`. */
export function app(name: string, body = '<main></main>', folder = import.meta.dirname): Pages {
  let bundle: Promise<string> | undefined;
  const serve: RequestListener = async (_, response) => {
    bundle ??= build({
      entryPoints: [`${folder}/apps/${name}.js`],
      bundle: true,
      minify: true,
      write: false,
    }).then(({ outputFiles }) => outputFiles[0].text);
    response.writeHead(200, { 'content-type': 'text/javascript; charset=utf-8' }).end(await bundle);
  };
  return { '/': `${body}<script src="/app.js"></script>`, '/app.js': serve };
}
