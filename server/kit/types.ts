// The types of `ui` on the server. A mapped type loses type parameters, so the generic helpers are written out.

/// <reference types="youtube" preserve="true" />

import type { Answer, DialogOptions, Fields, FormOptions } from '../../shared/forms/types.js';
import type { PickOptions, Picked } from '../../ui-kit/dialogs/files.js';
import type { ProgressBar, ProgressOptions } from '../../ui-kit/dialogs/notices.js';
import type { EventOf, ListenerOptions, WaitOptions } from '../../ui-kit/elements/automation.js';
import type { HtmlElementOf, SvgElementOf } from '../../ui-kit/elements/elements.js';
import type { Handlers } from '../../ui-kit/elements/props.js';
import type { Kit } from '../../ui-kit/index.js';
import type { PlayerHandlers, PlayerSettings } from '../../ui-kit/youtube/player.js';
import type { BrowserFunction } from '../types/functions.js';
import type { Argument, FunctionHandle, Handle, HandleOf, Received, Sendable } from '../types/values.js';

type Later<T> = T | Promise<T>;
type Target = Later<HandleOf<Element> | string>;
type Child = Later<HandleOf<Node> | string | number | null | undefined | false | readonly Child[]>;

/** Handlers as the server passes them: each is a browser function, or a function that runs on the server. */
type Sent<H> = { [K in keyof H]?: Sendable<NonNullable<H[K]>> };
type Props = Later<(Sent<Handlers> & Record<string, unknown>) | null>;

interface GenericHelpers {
  createElement: <Tag extends string>(
    tag: Tag,
    props?: Props,
    ...children: Child[]
  ) => Promise<Handle<HtmlElementOf<Tag>>>;
  createSvg: <Tag extends string>(
    tag: Tag,
    props?: Props,
    ...children: Child[]
  ) => Promise<Handle<SvgElementOf<Tag>>>;
  appendElement: <E extends Element = HTMLElement>(
    element: Later<HandleOf<E> | string>,
    parent?: Target,
  ) => Promise<Handle<E>>;
  query: <S extends string>(selector: Later<S>, root?: Target) => Promise<Handle<HtmlElementOf<S>> | null>;
  queryAll: <S extends string>(selector: Later<S>, root?: Target) => Promise<Handle<HtmlElementOf<S>>[]>;
  waitFor: <S extends string>(selector: Later<S>, options?: WaitOptions) => Promise<Handle<HtmlElementOf<S>>>;
  on: <Type extends string>(
    target: Later<HandleOf<EventTarget> | string>,
    type: Type,
    handler: Sendable<(event: EventOf<Type>, element: HTMLElement) => unknown>,
    options?: ListenerOptions,
  ) => Promise<FunctionHandle<() => void>>;
  modalDialog: <const F extends Fields>(
    title: Later<string>,
    message?: Later<string>,
    options?: DialogOptions<F>,
  ) => Promise<Answer<F> | null>;
  form: <const F extends Fields>(parent: Target, options: FormOptions<F>) => Promise<Answer<F> | null>;
  progress: (
    label: Later<string>,
    options?: Argument<ProgressOptions>,
  ) => Promise<{ [K in keyof ProgressBar]: Received<ProgressBar[K]> }>;
  pickFile: <Multiple extends boolean = false>(options?: PickOptions<Multiple>) => Promise<Picked<Multiple>>;
  addYouTubePlayer: (
    parent: Target,
    options: PlayerSettings & Sent<PlayerHandlers>,
  ) => Promise<Handle<YT.Player>>;
}

/** The kit's helpers as browser functions. `local` has the same helpers for use inside browser code. */
export type Ui = {
  readonly [K in keyof Kit]: K extends keyof GenericHelpers
    ? GenericHelpers[K] & Pick<BrowserFunction<Kit[K]>, 'local' | 'redefine'>
    : BrowserFunction<Kit[K]>;
} & { readonly local: Readonly<Kit> };
