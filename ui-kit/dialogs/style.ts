// The CSS of dialogs, forms and notices. It avoids `rem`, since the page's root font may have any size.

/** The colours that a page can set as `--tabwire-<name>`, with their light and dark defaults. */
const COLOURS: Record<string, [light: string, dark: string]> = {
  background: ['#ffffff', '#1d2026'],
  text: ['#1b1f27', '#e9ebef'],
  muted: ['#5a6270', '#a5acb8'],
  border: ['#b4bac5', '#555c69'],
  accent: ['#2f5bd8', '#8aa9ff'],
  'on-accent': ['#ffffff', '#10172b'],
  danger: ['#c0271d', '#ff9188'],
  success: ['#1d8049', '#5fd08f'],
  warning: ['#b26a00', '#f2b84b'],
};

function palette(pick: (light: string, dark: string) => string): string {
  return Object.entries(COLOURS)
    .map(([name, [light, dark]]) => `--${name}: var(--tabwire-${name}, ${pick(light, dark)});`)
    .join('');
}

/** The `:host` rules are `!important` because the page's own rules would override them otherwise. */
const BASE = `
:host { all: initial !important; display: contents !important; }
:host::before, :host::after { content: none !important; }
*, ::before, ::after { box-sizing: border-box; }
[hidden] { display: none !important; }
.surface {
  ${palette((light) => light)}
  --radius: var(--tabwire-radius, 8px);
  --line: color-mix(in srgb, var(--text) 13%, transparent);
  --tint: color-mix(in srgb, var(--text) 5%, transparent);
  color: var(--text); accent-color: var(--accent);
  font: var(--tabwire-font, 15px/1.45 system-ui, sans-serif);
  overflow-wrap: anywhere; scrollbar-color: var(--border) transparent;
}
@supports (color: light-dark(red, red)) {
  .surface {
    color-scheme: var(--tabwire-color-scheme, light dark);
    ${palette((light, dark) => `light-dark(${light}, ${dark})`)}
  }
}
p, h2 { margin: 0; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
button, ::file-selector-button {
  min-height: 38px; padding: 6px 18px; border: 1px solid var(--border); border-radius: var(--radius);
  background: transparent; color: inherit; font: inherit; font-weight: 600; cursor: pointer;
}
button:hover { background: var(--tint); }
button[aria-disabled] { cursor: progress; opacity: .7; transition: opacity .1s .2s; }
.primary { border-color: transparent; background: var(--accent); color: var(--on-accent); }
.primary:hover { background: color-mix(in srgb, var(--accent) 88%, var(--text)); }
.cross { position: relative; flex: none; width: 32px; min-height: 32px; padding: 0; border: 0; color: var(--muted); }
.cross::before, .cross::after {
  content: ''; position: absolute; inset: 0; width: 14px; height: 0; margin: auto;
  border-top: 2px solid; border-radius: 1px; rotate: 45deg;
}
.cross::after { rotate: -45deg; }
@keyframes enter { from { opacity: 0; translate: 0 6px; } }
@media (prefers-reduced-motion) { * { animation: none !important; } }
`;

const FORM = `
dialog, .card {
  padding: 0; border: 1px solid var(--line); border-radius: calc(var(--radius) * 1.75); background: var(--background);
}
dialog {
  width: var(--tabwire-width, 440px); max-width: calc(100% - 24px); max-height: calc(100% - 24px);
  overflow: hidden; box-shadow: 0 24px 64px #0004, 0 2px 8px #0002; animation: enter .14s ease-out;
}
dialog[open], form { display: flex; flex-direction: column; min-height: 0; }
dialog::backdrop { background: #0c101880; }
.card { max-width: var(--tabwire-width, 440px); margin: 12px 0; }
.body {
  position: relative; display: grid; grid-template-columns: minmax(0, 1fr); gap: 4px; padding: 22px 24px 20px;
  overflow: auto; overscroll-behavior: contain; scroll-padding: 20px; outline-offset: -6px;
  border-radius: calc(var(--radius) * 1.75);
}
.card .body { overflow: visible; }
h2 { font-size: 1.27em; font-weight: 650; line-height: 1.3; }
#message { white-space: pre-line; }
h2 + #message { color: var(--muted); }
.fields, .rows { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; }
.body > .fields:not(:first-child) { margin-top: 14px; }
.body > .fields:not(:has(.field)), .rows:empty { display: none; }
.field { min-width: 0; margin: 0; padding: 0; border: 0; }
.label { display: block; margin-bottom: 5px; padding: 0; font-size: .94em; font-weight: 600; }
.star::after { content: '*'; margin-inline-start: 3px; color: var(--danger); }
.help, .error { font-size: .87em; }
.help { margin: -4px 0 6px; color: var(--muted); }
.boolean .help { margin-block: 0; }
.boolean :is(.help, .error) { margin-inline-start: 28px; }
.error { color: var(--danger); }
.error:not(:empty) { margin-top: 5px; }
input:not([type=checkbox], [type=radio]), .field select, .field textarea {
  width: 100%; min-height: 40px; margin: 0; padding: 8px 11px; vertical-align: top; outline-offset: -1px;
  border: 1px solid var(--border); border-radius: var(--radius);
  background: var(--background); color: inherit; font: inherit;
}
.field select:not([multiple]) {
  appearance: none; padding-right: 32px; text-overflow: ellipsis;
  background: conic-gradient(from -45deg at bottom, var(--muted) 90deg, #0000 0) right 13px center / 10px 5px
    no-repeat var(--background);
}
.field select[multiple] { padding: 4px; overflow: auto; }
select[multiple] option { padding: 4px 7px; border-radius: calc(var(--radius) / 2); }
select[multiple] option:checked {
  /* Browsers put their own colours over a plain background and colour. */
  background: linear-gradient(var(--accent) 0 0); -webkit-text-fill-color: var(--on-accent);
}
textarea { resize: vertical; }
::placeholder { color: var(--muted); opacity: 1; }
.field input[type=file] { padding: 5px; border-style: dashed; color: var(--muted); }
::file-selector-button {
  min-height: 28px; margin-inline-end: 10px; padding: 3px 12px; border: 0;
  border-radius: calc(var(--radius) * .7); background: var(--line); color: var(--text); font-size: .94em;
}
.field :is(input, select, textarea):is([readonly], :disabled) { border-color: var(--line); background-color: var(--tint); }
.field :is(input, select, textarea):disabled { color: var(--muted); cursor: not-allowed; }
.field :is(input, select, textarea)[aria-invalid] { border-color: var(--danger); outline-color: var(--danger); }
[aria-busy] { opacity: .6; cursor: progress; transition: opacity .1s .2s; }
[aria-busy] :is(input, textarea) { transition: background-color 0s .2s, border-color 0s .2s; }
.check { display: flex; gap: 10px; width: fit-content; padding: 3px 0; }
.check input { flex: none; width: 18px; height: 18px; margin: 2px 0 0; }
.group > .fields { padding: 14px; border: 1px solid var(--line); border-radius: var(--radius); }
.rows { gap: 8px; margin-bottom: 8px; }
.row { position: relative; display: flex; gap: 4px; align-items: start; }
.row > .field { flex: 1; }
.row > .cross { margin-top: 4px; }
.row > div.field > .label { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.row:has(> fieldset) { padding: 10px 14px 14px; border: 1px solid var(--line); border-radius: var(--radius); }
.row > fieldset > .label { margin-bottom: 8px; padding-inline-end: 28px; color: var(--muted); }
.row > .group > .fields { gap: 12px; padding: 0; border: 0; }
.row > fieldset + .cross { position: absolute; top: 0; inset-inline-end: 4px; }
.add { min-height: 32px; padding: 3px 12px; border-style: dashed; color: var(--accent); font-size: .94em; }
.add::before { content: '+'; margin-inline-end: 6px; }
.general:not(:empty) {
  padding: 10px 24px; border-top: 1px solid var(--line); color: var(--danger); font-size: .94em;
  background: color-mix(in srgb, var(--danger) 9%, var(--background));
}
.buttons {
  display: flex; flex-wrap: wrap; justify-content: end; gap: 8px; padding: 14px 24px; border-top: 1px solid var(--line);
}
.buttons:empty { display: none; }
.buttons button { min-width: 84px; }
@media (max-width: 420px) {
  .body, .buttons, .general:not(:empty) { padding-inline: 18px; }
  .buttons button { flex: 1 1 120px; min-height: 44px; }
}
@media (pointer: coarse) {
  .field :is(input, select, textarea) { font-size: max(1em, 16px); }
}
`;

const NOTICES = `
.tray {
  position: fixed; inset: 12px 12px auto auto; z-index: 2147483647; display: grid; gap: 8px;
  width: 340px; height: auto; max-width: calc(100% - 24px); margin: 0; padding: 0; border: 0; overflow: visible; background: none;
}
.notice {
  display: flex; gap: 10px; align-items: start; min-height: 48px; padding: 7px 8px 7px 14px;
  border: 1px solid color-mix(in srgb, var(--border) 70%, transparent); border-radius: calc(var(--radius) * 1.25);
  background: color-mix(in srgb, #fff 5%, var(--background));
  box-shadow: 0 8px 24px #0003; animation: enter .14s ease-out;
}
.notice > div { flex: 1; min-width: 0; max-height: 40vh; padding: 5px 6px 5px 0; overflow: auto; white-space: pre-line; }
.notice[data-type]::before {
  content: 'i'; flex: none; width: 20px; height: 20px; margin-top: 6px; border-radius: 50%;
  background: var(--accent); color: var(--background); font: 700 13px/20px system-ui, sans-serif; text-align: center;
}
.notice[data-type=success]::before { content: '\\2713'; background: var(--success); }
.notice[data-type=warning]::before { content: '!'; background: var(--warning); }
.notice[data-type=error]::before { content: '!'; background: var(--danger); }
.caption { display: flex; justify-content: space-between; gap: 12px; }
.percent { flex: none; color: var(--muted); font-variant-numeric: tabular-nums; }
.bar { height: 6px; margin: 8px 0 4px; overflow: hidden; border-radius: 3px; background: var(--line); }
.bar > div { width: 35%; height: 100%; border-radius: 3px; background: var(--accent); forced-color-adjust: none; }
.bar[aria-valuenow] > div { transition: width .15s; }
.bar:not([aria-valuenow]) > div { animation: sweep 1.3s linear infinite; }
@keyframes sweep { from { translate: -100%; } to { translate: 290%; } }
`;

/** The style sheet of every shadow root of the kit. */
export const STYLE = BASE + FORM + NOTICES;
