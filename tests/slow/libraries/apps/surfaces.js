import { map } from 'leaflet';
import { create } from 'nouislider';
import SignaturePad from 'signature_pad';

globalThis.slider = create(document.querySelector('#slider'), {
  start: 0,
  step: 25,
  range: { min: 0, max: 100 },
});
globalThis.world = map('map', { center: [0, 0], zoom: 4, zoomControl: false, attributionControl: false });
globalThis.pad = new SignaturePad(document.querySelector('canvas'));
