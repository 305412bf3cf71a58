import { Dropdown, Modal, Offcanvas } from 'bootstrap';
import 'bootstrap/dist/css/bootstrap.css';
import { PRODUCTS } from './page.jsx';

const card = (name) => `<div class="card m-3"><div class="card-body d-flex gap-3 align-items-center">
  <div class="form-floating"><input class="form-control" value="1"><label>${name}</label></div>
  <div class="form-check form-switch"><input class="form-check-input" type="checkbox" checked></div>
  <button class="btn btn-success">Buy</button></div></div>`;

document.querySelector('main').innerHTML = `
  <nav class="navbar sticky-top bg-primary px-3"><div class="dropdown">
    <button id="menu" class="btn btn-light dropdown-toggle" data-bs-toggle="dropdown">Shop</button>
    <div class="dropdown-menu" data-bs-theme="dark">${'<a class="dropdown-item">Orders</a>'.repeat(5)}</div></div></nav>
  ${PRODUCTS.map(card).join('')}
  <div id="dialog" class="modal fade"><div class="modal-dialog modal-dialog-centered"><div class="modal-content">
    <div class="modal-header">Empty the basket?<button class="btn-close"></button></div>
    <div class="modal-footer"><button class="btn btn-danger">Empty</button></div></div></div></div>
  <div id="drawer" class="offcanvas offcanvas-end"><div class="offcanvas-body">${PRODUCTS.map(card).join('')}</div></div>`;

const PARTS = { dialog: Modal, drawer: Offcanvas, menu: Dropdown };
window.show = (part) => new PARTS[part](`#${part}`).show();
