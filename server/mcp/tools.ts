// The tools. Each is a few lines on top of `Tab`.

import { ui } from '../api.js';
import { formatValue } from '../tools/format.js';
import { pageSource } from '../tools/page-code.js';
import { fetchPreviews } from '../tools/previews.js';
import { formatRecord } from '../tools/records.js';
import type { Tab } from '../types/tabs.js';
import { act } from './action.js';
import { ELEMENT, ELEMENT_TIMEOUT, element, optionalElement } from './element.js';
import { MAX_TEXT_LENGTH, STYLE, fromPage, imageResult, textResult } from './results.js';
import { z, type CallToolResult } from './sdk.js';

/** A tool that works on one tab. The server adds the argument `tab`. */
export interface TabTool<Shape extends z.ZodRawShape = z.ZodRawShape> {
  description: string;
  input: Shape;
  isReadOnly?: boolean;
  /** `signal` aborts when the client cancels the call. */
  run(tab: Tab, args: z.infer<z.ZodObject<Shape>>, signal: AbortSignal): Promise<CallToolResult>;
}

/** Infers the types of a tool's arguments from its `input`. */
function tool<Shape extends z.ZodRawShape>(definition: TabTool<Shape>): TabTool {
  return definition;
}

/** The tools by name, but for `tabs`. */
export const TAB_TOOLS = {
  snapshot: tool({
    description: "The page's accessibility tree. Give a role and name from it to click, fill or press.",
    input: {},
    isReadOnly: true,
    async run(tab, _, signal) {
      return textResult(fromPage(await tab.snapshot({ maxLength: MAX_TEXT_LENGTH, signal })));
    },
  }),

  screenshot: tool({
    description:
      'A picture of the viewport, the whole page or one element. To act on the page, call snapshot.',
    input: { fullPage: z.boolean().optional(), ...ELEMENT.shape },
    isReadOnly: true,
    async run(tab, args, signal) {
      const part = await optionalElement(tab, args, signal);
      const { fullPage = false } = args;
      return imageResult(await (part ? part.screenshot({ signal }) : tab.screenshot({ fullPage, signal })));
    },
  }),

  records: tool({
    description:
      "The tab's latest logs, errors, requests and navigations, also from before a reload. Call it first to find a bug.",
    input: {
      type: z.enum(['console', 'error', 'request', 'navigation']).optional(),
      limit: z.int().min(1).default(50).describe('How many of the latest'),
    },
    isReadOnly: true,
    async run(tab, { type, limit }) {
      const records = await tab.records({ type });
      if (!records.length) return textResult('No records.');
      const lines = records.slice(-limit).map((record) => formatRecord(record, STYLE));
      // The latest records matter most, so it is the oldest that make room.
      let length = lines.join('\n').length;
      while (lines.length > 1 && length > MAX_TEXT_LENGTH) length -= (lines.shift() as string).length + 1;
      const total = records.length + (type ? 0 : records.dropped);
      return textResult(`The last ${lines.length} of ${total} records:`, fromPage(lines.join('\n')));
    },
  }),

  evaluate: tool({
    description:
      "Runs JavaScript in the page as in its console, with await, and gives the last expression's value.",
    input: { code: z.string() },
    run: (tab, { code }, signal) =>
      act(tab, async () => {
        const value: unknown = await tab.with({ signal }).run(pageSource(code));
        return `Value:\n${fromPage(formatValue(value, { ...STYLE, previews: await fetchPreviews([value]) }))}`;
      }),
  }),

  goto: tool({
    description:
      'Opens an address, which may be relative. The new page needs the script tag too. Then call snapshot.',
    input: { url: z.string() },
    run: (tab, { url }, signal) => act(tab, () => tab.goto(url, { signal })),
  }),

  click: tool({
    description:
      'Waits for an element and clicks it. Gives the address and new errors. Call snapshot to see the result.',
    input: ELEMENT.shape,
    run: (tab, args, signal) =>
      act(tab, async () => (await element(tab, args, signal)).click({ timeout: ELEMENT_TIMEOUT, signal })),
  }),

  fill: tool({
    description: "Replaces a field's text, or picks the option of a select. To submit, call click or press.",
    input: { value: z.string(), ...ELEMENT.shape },
    run: (tab, args, signal) =>
      act(tab, async () => {
        const field = await element(tab, args, signal);
        const options = { timeout: ELEMENT_TIMEOUT, signal };
        await field.waitFor({ ...options, state: 'attached' });
        if (await field.run('(field) => field.localName === "select"'))
          await field.selectOption(args.value, options);
        else await field.fill(args.value, options);
      }),
  }),

  press: tool({
    description: 'Presses a key, such as Enter or Control+a, on an element, or else where the focus is.',
    input: { key: z.string(), ...ELEMENT.shape },
    run: (tab, args, signal) =>
      act(tab, async () => {
        const target = (await optionalElement(tab, args, signal)) ?? tab.locator('body, :focus').last();
        return target.press(args.key, { timeout: ELEMENT_TIMEOUT, signal });
      }),
  }),

  ask: tool({
    description:
      'Shows a question to the person at the device, and waits for the answer. Use it for what only they can see or do.',
    input: { message: z.string(), answer: z.enum(['yes-no', 'text']).default('yes-no') },
    async run(tab, { message, answer }, signal) {
      const asking = tab.with({ signal });
      if (answer === 'yes-no') {
        const isYes = await asking.run(ui.confirm, message, { okLabel: 'Yes', cancelLabel: 'No' });
        return textResult(isYes ? 'The person said yes.' : 'The person said no.');
      }
      const text = await asking.run(ui.prompt, message);
      return textResult(text === null ? 'The person cancelled.' : `The person wrote:\n${fromPage(text)}`);
    },
  }),

  pick: tool({
    description:
      'Has the person point at an element, and says how to find it. Use it when they speak of "this" or "that".',
    input: { message: z.string().optional() },
    isReadOnly: true,
    async run(tab, { message }, signal) {
      const picked = await tab.pick(message, { signal });
      return textResult(
        picked ? `The person picked:\n${fromPage(picked.toString())}` : 'The person cancelled.',
      );
    },
  }),
};
