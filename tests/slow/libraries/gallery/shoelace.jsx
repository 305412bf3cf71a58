import '@shoelace-style/shoelace';
import '@shoelace-style/shoelace/dist/themes/light.css';
import { PRODUCTS } from './page.jsx';

const card = (
  name,
) => `<sl-card style="display: block; margin: 16px"><div style="display: flex; gap: 16px; align-items: center">
  <sl-avatar initials="P"></sl-avatar><sl-input value="${name}"></sl-input><sl-switch checked></sl-switch>
  <sl-button variant="success">Buy</sl-button></div></sl-card>`;

document.querySelector('main').innerHTML = `
  <header style="position: sticky; top: 0; z-index: 1; padding: 8px; background: var(--sl-color-primary-600)">
    <sl-dropdown id="menu" hoist><sl-button slot="trigger" caret>Shop</sl-button>
    <sl-menu>${'<sl-menu-item>Orders</sl-menu-item>'.repeat(5)}</sl-menu></sl-dropdown></header>
  ${PRODUCTS.map(card).join('')}
  <sl-dialog id="dialog" label="Empty the basket?">This cannot be undone.
    <sl-button slot="footer" variant="danger">Empty</sl-button></sl-dialog>
  <sl-drawer id="drawer" label="Basket">${PRODUCTS.map(card).join('')}</sl-drawer>`;

window.show = (part) => document.getElementById(part).show();
