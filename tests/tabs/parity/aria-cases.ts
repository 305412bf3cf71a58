// Markup that has a role, a name or a state by a rule that is easy to get wrong.

/** What the cases need besides their markup. */
export const SETUP = String.raw`<style>
    .alt::before { content: "★" / "Star" }
    .no-alt::before { content: "★" / "" }
    .picture::after { content: url("data:image/gif,a/b") / "New " attr(data-kind) }
    .attribute::after { content: " (" attr(data-count) ")" }
    .escapes::before { content: "\"a\\b\"\A" }
    .counter::before { content: counter(step) ". " }
    .undisplayed::before { content: "No"; display: none }
    .invisible::before { content: "No"; visibility: hidden }
    .block::before { content: "Top"; display: block }
    .replaced { content: url("data:image/gif,") / "Logo" }
  </style>
  <script>
    customElements.define('x-field', class extends HTMLElement { static formAssociated = true });
    addEventListener('DOMContentLoaded', () => {
      const button = document.querySelector('#by-elements');
      if (button) button.ariaLabelledByElements = [button.nextElementSibling];
    });
  </script>`;

/** Each case's markup, and then the lines of its snapshot. */
type Cases = [markup: string, ...lines: string[]][];

// prettier-ignore
const ROLES: Cases = [
  ['<table><tr><th>Item<th>Price<tr><th>Tea<td>4</table>',
    '- table:', '  - rowgroup:',
    '    - row "Item Price":', '      - columnheader "Item"', '      - columnheader "Price"',
    '    - row "Tea 4":', '      - rowheader "Tea"', '      - cell "4"'],
  ['<table><tr><td><th>May<tr><th>Drinks</table>',
    '- table:', '  - rowgroup:',
    '    - row "May":', '      - cell', '      - columnheader "May"',
    '    - row "Drinks":', '      - columnheader "Drinks"'],
  ['<table role="grid"><tr><th scope="rowgroup">A<th scope="colgroup">B<td>C</table>',
    '- grid:', '  - rowgroup:',
    '    - row "A B C":', '      - rowheader "A"', '      - columnheader "B"', '      - gridcell "C"'],
  ['<table><tr><th>Alone</table>', '- table:', '  - rowgroup:', '    - row "Alone"'],
  ['<search>Find</search>', '- search: Find'],
  ['<input type="search" list="none" title="Shop">', '- searchbox "Shop"'],
  ['<input type="search" list="teas" title="Teas"><datalist id="teas"></datalist>', '- combobox "Teas"'],
  ['<span role="mark">Hot</span>', '- mark: Hot'],
  ['<span role="unknown BUTTON">Loud</span>', '- button "Loud"'],
  ['<iframe></iframe>', '- iframe'],
];

// prettier-ignore
const NAMES: Cases = [
  ['<button class="alt"></button>', '- button "Star"'],
  ['<button class="no-alt">Like</button>', '- button "Like"'],
  ['<button class="picture" data-kind="mail"></button>', '- button "New mail"'],
  ['<button class="attribute" data-count="3">Cart</button>', '- button "Cart (3)"'],
  ['<button class="escapes">c</button>', String.raw`- button "\"a\\b\" c"`],
  ['<button class="counter">Step</button>', '- button "Step"'],
  ['<button class="undisplayed">One</button><button class="invisible">Two</button>', '- button "One"', '- button "Two"'],
  ['<button class="block">Bottom</button>', '- button "Top Bottom"'],
  ['<h1 class="replaced">Text</h1>', '- heading "Logo" [level=1]: Text'],
  ['<button aria-labelledby="a\n\tb" aria-describedby="b\na"></button><i id="a" hidden>A</i><i id="b" hidden>B</i>', '- button "A B"'],
  ['<label>Town <input aria-labelledby="missing"></label>', '- text: Town', '- textbox "Town"'],
  ['<button id="by-elements"></button><i>Next</i>', '- button "Next"', '- text: Next'],
  ['<h2>Find <input type="search" value="tea"></h2>', '- heading "Find tea" [level=2]:', '  - text: Find', '  - searchbox: tea'],
  ['<h2><b role="listbox"><b role="option" aria-selected="TRUE">Red</b></b></h2>',
    '- heading "Red" [level=2]:', '  - listbox:', '    - option "Red" [selected]'],
  ['<label>Stars <x-field role="slider"></x-field></label>', '- text: Stars', '- slider "Stars"'],
  ['<input type="file"><label>Photo <input type="file"></label>', '- button "Choose File"', '- text: Photo', '- button "Photo"'],
  ['<label>Fuel <meter></meter></label>', '- text: Fuel', '- meter "Fuel"'],
  ['<label>Upload <progress></progress></label>', '- text: Upload', '- progressbar "Upload"'],
  ['<input type="number" placeholder="Age">', '- spinbutton "Age"'],
  ['<select><option label="Short">Long</select>', '- combobox:', '  - option "Short" [selected]'],
  ['<select size="3"><optgroup label="Teas" disabled><option>Green</select>',
    '- listbox:', '  - group "Teas" [disabled]:', '    - option "Green" [disabled]'],
  ['<details><summary>More</summary>Folded</details>', '- group: More'],
  ['<h3><template shadowrootmode="open">Shown</template>Unslotted</h3>', '- heading "Shown" [level=3]'],
];

// prettier-ignore
const STATES: Cases = [
  ['<b role="checkbox" aria-checked="TRUE">A</b><b role="checkbox" aria-checked="Mixed">B</b>',
    '- checkbox "A" [checked]', '- checkbox "B" [checked=mixed]'],
  ['<button aria-pressed="True" aria-expanded="TRUE">Menu</button>', '- button "Menu" [expanded] [pressed]'],
  ['<div aria-disabled="true"><button>Off</button><button aria-disabled="false">On</button></div>',
    '- button "Off" [disabled]', '- button "On"'],
  ['<div role="group" aria-disabled="true"><h4>Title</h4></div>', '- group [disabled]:', '  - heading "Title" [level=4]'],
  ['<input title="Mail" required aria-invalid="TRUE"><input title="Word" aria-invalid="Spelling"><input aria-invalid="False">',
    '- textbox "Mail" [invalid] [required]', '- textbox "Word" [invalid=spelling]', '- textbox'],
  ['<b role="switch" aria-required="true">Terms</b><input type="range" required aria-required="true">',
    '- switch "Terms" [required]', '- slider: "50"'],
  ['<b role="treeitem" aria-level="2" aria-expanded="true" aria-selected="true">Leaf</b>',
    '- treeitem "Leaf" [expanded] [level=2] [selected]'],
  ['<div style="content-visibility: hidden"><button>Skipped</button></div><p>After</p>', '- paragraph: After'],
  ['<details><summary>Outer</summary><details open><summary>Inner</summary><button>Deep</button></details></details>',
    '- group: Outer'],
];

// prettier-ignore
const YAML: Cases = [
  [`<button>Note: it's</button>`, `- 'button "Note: it''s"'`],
  ['<p>~</p><p>.inf</p>', '- paragraph: "~"', '- paragraph: ".inf"'],
  ['<a href="data:text/plain,long">File</a>', '- link "File":', '  - /url: data:text/plain,…'],
];

export const CASES = [...ROLES, ...NAMES, ...STATES, ...YAML];
