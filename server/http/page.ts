import type { PageOptions } from '../types/options.js';

const STYLE = `
  :root { color-scheme: light dark; }
  body { font-family: system-ui, sans-serif; }
  #tabwire-status {
    position: fixed; left: 12px; bottom: 10px; margin: 0; pointer-events: none;
    font: 12px/1.4 system-ui, sans-serif; color: light-dark(#5f6670, #a3aab4);
  }
  #tabwire-status::before {
    content: ''; display: inline-block; width: 7px; height: 7px; margin-right: 6px;
    border-radius: 50%; background: #d9922b;
  }
  #tabwire-status[data-state='connected']::before { background: #2fa35b; }
  #tabwire-status[data-state='closed']::before { background: #8a919b; }
`;

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The page at the hub's root. `label` becomes the tab's label. */
export function renderPage(
  { title = 'tabwire', head = '', body = '' }: PageOptions,
  agentUrl: string,
  label?: string,
): string {
  const labelAttribute = label ? ` data-label="${escapeHtml(label)}"` : '';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<script src="${escapeHtml(agentUrl)}" data-status="tabwire-status"${labelAttribute}></script>
${head}
</head>
<body>
${body}
<p id="tabwire-status" role="status">Connecting…</p>
</body>
</html>
`;
}
