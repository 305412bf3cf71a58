import type { Kit } from '../../ui-kit/index.js';
import { defineKit, type HelperSettings } from './define.js';
import { formHalf } from './form-interceptor.js';
import { answering, pickFileHalf, waitForHalf } from './interceptors.js';
import type { Ui } from './types.js';

const dialogOk = (): unknown => ui.dialogOk;

const HELPERS: Record<keyof Kit, HelperSettings> = {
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
  waitFor: { interceptor: waitForHalf },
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

  modalDialog: { timeout: Infinity, interceptor: formHalf('modalDialog', dialogOk) },
  form: { timeout: Infinity, interceptor: formHalf('form', dialogOk) },
  dialogOk: {},
  closeCurrentDialog: {},
  getDialogData: {},
  alert: { timeout: Infinity },
  confirm: { timeout: Infinity, interceptor: answering('confirm', (result) => typeof result === 'boolean') },
  prompt: {
    timeout: Infinity,
    interceptor: answering('prompt', (result) => result === null || typeof result === 'string'),
  },
  notify: {},
  progress: {},

  pickFile: { timeout: Infinity, interceptor: pickFileHalf },
  saveFile: {},

  // It has a timeout of its own, whose error says what did not load.
  addYouTubePlayer: { timeout: Infinity },
};

/** The UI kit: `await ui.pageWidth()` from the server, `ui.local.pageWidth()` in browser code. */
export const ui = defineKit(HELPERS) as Ui;
