// The kit's public types.

export type {
  Answer,
  DialogButton,
  DialogOptions,
  Field,
  Fields,
  FormOptions,
} from '../../shared/forms/types.js';
