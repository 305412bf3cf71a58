import { browser, browserValue, server } from 'tabwire';

export const offset = browserValue(10);
export const add = browser((a: number, b: number) => a + b + offset.value);

const title = browser(() => document.title);
export const shout = server((text: string) => title().then((name) => `${text.toUpperCase()} ${name}`));
