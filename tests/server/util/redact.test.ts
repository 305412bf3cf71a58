import { expect, test } from 'vitest';
import { withoutToken } from '../../../server/local/agent-messages.js';
import { createRedactor } from '../../../server/util/redact.js';

test('a short secret is hidden where it stands alone, and not inside a word or an address', () => {
  const redact = createRedactor(['dev']);
  const ordinary =
    'device ready, webdev, dev2, dev_mode, devé, http://dev.shop.test/dev/app.js, vite-dev, /dev, //dev:80';
  expect(redact(ordinary)).toBe(ordinary);
  expect(redact(JSON.stringify('a\ndev'))).toBe('"a\\n***"');
  expect(redact('dev "dev" /j?token=dev&a next=%3Ftoken%3Ddev%26a token%253Ddev It is dev.')).toBe(
    '*** "***" /j?token=***&a next=%3Ftoken%3D***%26a token%253D*** It is ***.',
  );
});

test('a long secret is hidden anywhere, in each spelling', () => {
  const secret = 'a long (secret)+100%';
  const redact = createRedactor(['other', secret]);
  const once = encodeURIComponent(secret);
  expect(redact(`x${secret}x ${once} ${encodeURIComponent(once)} other`)).toBe('x***x *** *** ***');
});

test("a page's address loses the hub's token, and keeps a value that only starts like it", () => {
  expect(withoutToken('http://a/?token=dev&next=%2F%3Ftoken%3Ddev', 'dev')).toBe(
    'http://a/?next=%2F%3Ftoken%3D***',
  );
  expect(withoutToken('http://a/dev?token=device-7', 'dev')).toBe('http://a/dev?token=device-7');
});
