import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { root } from '../../../scripts/assets.js';

/**
 * Returns the exports of a built declaration file, and every type that they refer to. API Extractor sorts them by
 * name and leaves out private members, so the result does not depend on how the source is arranged.
 */
export function declarationsOf(entryPoint: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'tabwire-api-'));
  try {
    const config = ExtractorConfig.prepare({
      configObjectFullPath: undefined,
      packageJsonFullPath: join(root, 'package.json'),
      configObject: {
        projectFolder: root,
        mainEntryPointFilePath: join(root, entryPoint),
        compiler: {
          overrideTsconfig: {
            compilerOptions: { target: 'ES2022', module: 'NodeNext', strict: true, skipLibCheck: true },
            files: [entryPoint],
          },
        },
        newlineKind: 'lf',
        apiReport: {
          enabled: true,
          includeForgottenExports: true,
          reportFileName: 'report',
          reportFolder: folder,
          reportTempFolder: folder,
        },
      },
    });
    const { errorCount } = Extractor.invoke(config, { localBuild: true });
    if (errorCount) throw new Error(`API Extractor reported ${errorCount} errors in ${entryPoint}.`);

    // The report is Markdown around one code block. Its comments say only which declarations are documented.
    const [, code] = readFileSync(join(folder, 'report.api.md'), 'utf8').split(/^```(?:ts)?$/m);
    return `${code.replace(/^ *\/\/.*\n/gm, '').trim()}\n`;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
