import { mapFields } from '../../shared/forms/fields.js';
import type { Kit } from '../../ui-kit/index.js';
import { mark } from '../code/marks.js';
import { PageModule, type ModuleFunctionOptions } from '../code/page-module.js';
import { SOURCE } from '../generated/kit.js';
import { formInterceptor } from './form-interceptor.js';
import {
  confirmInterceptor,
  pickFileInterceptor,
  promptInterceptor,
  waitForInterceptor,
} from './interceptors.js';
import type { Ui } from './types.js';

const getDialogOk = (): unknown => ui.dialogOk;

const HELPERS: Record<keyof Kit, ModuleFunctionOptions> = {
  createElement: {},
  createSvg: {},
  appendElement: {},
  removeElement: {},
  checkElement: {},
  getElementById: {},
  getElementId: {},
  parentElement: {},
  elementWidth: {},
  elementHeight: {},
  setHtml: {},
  addStyle: {},

  query: {},
  queryAll: {},
  waitFor: { interceptor: waitForInterceptor },
  click: {},
  fill: {},
  text: {},
  on: {},

  pageWidth: {},
  pageHeight: {},
  visibleWidth: {},
  visibleHeight: {},
  visibleLeft: {},
  visibleTop: {},
  preventPageClose: {},
  allowPageClose: {},
  disableBackButton: {},
  enableBackButton: {},
  disableScroll: {},
  enableScroll: {},
  executeAfter: {},
  log: {},
  exposeGlobal: {},
  loadScript: {},
  onHash: {},

  modalDialog: { timeout: Infinity, interceptor: formInterceptor('modalDialog', getDialogOk) },
  form: { timeout: Infinity, interceptor: formInterceptor('form', getDialogOk) },
  dialogOk: {},
  closeCurrentDialog: {},
  getDialogData: {},
  alert: { timeout: Infinity },
  confirm: { timeout: Infinity, interceptor: confirmInterceptor },
  prompt: { timeout: Infinity, interceptor: promptInterceptor },
  notify: {},
  progress: {},

  pickFile: { timeout: Infinity, interceptor: pickFileInterceptor },
  saveFile: {},

  // This helper has its own timeout, whose error says what did not load.
  addYouTubePlayer: { timeout: Infinity },
};

const kit = new PageModule(SOURCE);
const functions = mapFields(HELPERS, (options, name) => kit.function(name, options));
const local = Object.freeze(mapFields(functions, (fn) => fn.local));
const members: object = Object.defineProperty({ ...functions, local }, Symbol.toStringTag, { value: 'ui' });

/** The UI kit: `await ui.pageWidth()` from the server, `ui.local.pageWidth()` in browser code. */
export const ui = Object.freeze(mark(members, kit)) as Ui;
