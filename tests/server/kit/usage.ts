// Never run: tests/slow/toolchains/kit-types.test.ts compiles it against the built package.

import { expectTypeOf } from 'vitest';
import * as v from 'valibot';
import { z } from 'zod';
import {
  browser,
  server,
  ui,
  type Answer,
  type EventSnapshot,
  type Fields,
  type Handle,
  type Hub,
  type Session,
} from 'tabwire';

const shout = server((text: string) => text.toUpperCase());
const whisper = browser((text: string) => text.toLowerCase());

export async function answers() {
  const answer = await ui.modalDialog('New member', 'Who is joining?', {
    fields: {
      note: 'Anything else?',
      name: { label: 'Name', required: true, filter: shout },
      nick: { filter: whisper, validate: (text) => text.length > 2 || 'Too short.' },
      mail: { type: 'email', validate: v.pipe(v.string(), v.email()) },
      age: { type: 'integer', validate: z.number().min(18) },
      height: { type: 'number', required: true, validate: async (metres) => metres.toFixed() !== '0' },
      member: { type: 'boolean' },
      born: { type: 'date' },
      starts: { type: 'datetime', required: true },
      photo: { type: 'file' },
      papers: { type: 'file', multiple: true },
      id: { type: 'hidden', default: 7 },
      size: { type: 'choice', choices: ['S', 'M'], required: true },
      floor: { type: 'choice', choices: [{ value: 1, label: 'First' }, 2], expanded: true },
      days: { type: 'choice', choices: ['Mon', 'Tue'], multiple: true },
      address: { type: 'group', fields: { city: 'City', zip: { type: 'integer', required: true } } },
      tags: { type: 'list', of: 'Tag' },
      pets: { type: 'list', of: { type: 'group', fields: { tame: { type: 'boolean' } } } },
    },
    validate: (values) => {
      expectTypeOf(values.age).toEqualTypeOf<number | null>();
      return values.member ? undefined : { member: 'Tick this.' };
    },
    buttons: [
      { label: 'OK', action: ui.dialogOk },
      { label: 'Cancel', action: ui.closeCurrentDialog },
    ],
  });

  expectTypeOf(answer).toEqualTypeOf<{
    note: string;
    name: string;
    nick: string;
    mail: string;
    age: number | null;
    height: number;
    member: boolean;
    born: string | null;
    starts: Date;
    photo: File | null;
    papers: File[];
    id: number;
    size: 'S' | 'M';
    floor: 1 | 2 | null;
    days: ('Mon' | 'Tue')[];
    address: { city: string; zip: number };
    tags: string[];
    pets: { tame: boolean }[];
  } | null>();

  expectTypeOf(await ui.form('main', { fields: { a: 'A' } })).toEqualTypeOf<{ a: string } | null>();
  await ui.form('main', { validate: () => ({ address: { city: 'Unknown.' }, member: false }) });
  expectTypeOf(await ui.confirm('Sure?')).toEqualTypeOf<boolean>();
  expectTypeOf(await ui.prompt('Name?')).toEqualTypeOf<string | null>();
  expectTypeOf(await ui.pickFile()).toEqualTypeOf<File | null>();
  expectTypeOf(await ui.pickFile({ multiple: true })).toEqualTypeOf<File[] | null>();

  // @ts-expect-error There is no such type.
  await ui.modalDialog('', '', { fields: { a: { type: 'colour' } } });
  // @ts-expect-error A choice needs choices.
  await ui.modalDialog('', '', { fields: { a: { type: 'choice' } } });
  // @ts-expect-error A number's validator gets no string.
  await ui.modalDialog('', '', { fields: { a: { type: 'number', validate: (a: string) => a } } });
  // @ts-expect-error The dialog may have been dismissed.
  return answer.name;
}

export async function keptInAVariable() {
  const fields = { size: { type: 'choice', choices: ['S', 'M'], required: true } } as const satisfies Fields;
  expectTypeOf<Answer<typeof fields>>().toEqualTypeOf<{ size: 'S' | 'M' }>();
  expectTypeOf(await ui.modalDialog('', '', { fields })).toEqualTypeOf<Answer<typeof fields> | null>();
}

export async function throughTargets(hub: Hub, session: Session) {
  const options = {
    fields: { name: { filter: shout }, age: { type: 'integer', validate: z.number() } },
  } as const;
  const answer = await session.run(ui.modalDialog, 'Title', 'Message', options);
  expectTypeOf(answer).toExtend<Record<string, unknown> | null>();
  await session.run(ui.modalDialog, 'Title', '', {
    fields: { a: { validate: (text: string) => text !== '' } },
  });
  await session.run(ui.appendElement, session.run(ui.createElement, 'p', { id: 'a' }, 'text'));
  await session.run(ui.on, 'button', 'click', () => {});
  expectTypeOf(await hub.all(ui.confirm, 'Sure?')).toEqualTypeOf<boolean[]>();
  hub.addToBoot(ui.notify, 'Welcome', { type: 'success' });
}

export async function elements() {
  const box = await ui.appendElement(
    ui.createElement('div', { 'style.color': 'red' }, 'a', ui.createElement('b')),
  );
  expectTypeOf(box).toEqualTypeOf<Handle<HTMLDivElement>>();
  expectTypeOf(await ui.createSvg('circle')).toEqualTypeOf<Handle<SVGCircleElement>>();
  expectTypeOf(await ui.query('input')).toEqualTypeOf<Handle<HTMLInputElement> | null>();
  expectTypeOf(await ui.queryAll('.row')).toEqualTypeOf<Handle<HTMLElement>[]>();
  expectTypeOf(await ui.elementWidth(box)).toEqualTypeOf<number>();
  await ui.fill(ui.waitFor('input'), 'text');
  await ui.saveFile('a.bin', Buffer.from('a'));

  const stop = await ui.on(box, 'keydown', (event) => {
    expectTypeOf(event).toEqualTypeOf<EventSnapshot<KeyboardEvent>>();
    // @ts-expect-error On the server it is too late.
    event.preventDefault();
  });
  await stop();
  await ui.on(
    box,
    'submit',
    browser((event: SubmitEvent) => event.preventDefault()),
  );
  await ui.on(
    box,
    'click',
    server((event: EventSnapshot<MouseEvent>) => event.clientX),
  );
  await ui.createElement('a', {
    onclick: (event) => {
      expectTypeOf(event.clientX).toEqualTypeOf<number>();
      // @ts-expect-error Here too.
      event.preventDefault();
    },
  });
  // @ts-expect-error A number is no element.
  await ui.click(1);

  const bar = await ui.progress('Working');
  await bar.update(0.5, 'Half');
  await bar.close();
}

export const inPage = browser(async () => {
  const input = ui.local.appendElement(
    ui.local.createElement('input', { onClick: (event) => event.preventDefault() }),
  );
  expectTypeOf(input).toEqualTypeOf<HTMLInputElement>();
  ui.local.on(input, 'keydown', (event) => event.key === 'a' && event.preventDefault());
  const answer = await ui.local.modalDialog('', '', { fields: { n: { type: 'number', required: true } } });
  expectTypeOf(answer).toEqualTypeOf<{ n: number } | null>();
});

export async function video() {
  const player = await ui.addYouTubePlayer('body', {
    videoId: 'abc',
    playerVars: { autoplay: 1, mute: 1 },
    onStateChange: ({ target, data }) => data === 1 && target.call('pauseVideo'),
    onError: ({ message }) => expectTypeOf(message).toEqualTypeOf<string>(),
    onReady: browser(({ target }: { target: YT.Player }) => target.mute()),
  });
  expectTypeOf(await player.call('getCurrentTime')).toEqualTypeOf<number>();
  // @ts-expect-error The player has no such method.
  await player.call('explode');
}
