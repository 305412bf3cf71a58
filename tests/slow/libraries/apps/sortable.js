import Sortable from 'sortablejs';

Sortable.create(document.querySelector('#native'));
Sortable.create(document.querySelector('#fallback'), { forceFallback: true });
