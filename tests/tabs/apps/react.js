import * as Menu from '@radix-ui/react-dropdown-menu';
import * as Select from '@radix-ui/react-select';
import { createElement as h, useState } from 'react';
import { createRoot } from 'react-dom/client';

function Actions({ onPick }) {
  const item = (name) => h(Menu.Item, { onSelect: () => onPick(name) }, name);
  return h(
    Menu.Root,
    null,
    h(Menu.Trigger, null, 'Actions'),
    h(Menu.Portal, null, h(Menu.Content, null, item('Copy'), item('Archive'))),
  );
}

function Fruit({ onPick }) {
  const item = (name) => h(Select.Item, { value: name }, h(Select.ItemText, null, name));
  return h(
    Select.Root,
    { onValueChange: onPick },
    h(Select.Trigger, { 'aria-label': 'Fruit' }, h(Select.Value, { placeholder: 'Pick one' })),
    h(
      Select.Portal,
      null,
      h(Select.Content, { position: 'popper' }, h(Select.Viewport, null, item('Apple'), item('Pear'))),
    ),
  );
}

function App() {
  const [state, setState] = useState({ code: '', size: 's', gift: false, day: '', action: '', fruit: '' });
  const set = (key) => (value) => setState((before) => ({ ...before, [key]: value }));
  const bind = (key, read = ({ value }) => value) => ({
    'aria-label': key,
    onChange: ({ target }) => set(key)(read(target)),
  });
  return h(
    'div',
    null,
    h('input', { ...bind('code', ({ value }) => value.toUpperCase()), value: state.code }),
    h('select', { ...bind('size'), value: state.size }, h('option', null, 's'), h('option', null, 'm')),
    h('input', { ...bind('gift', ({ checked }) => checked), type: 'checkbox', checked: state.gift }),
    h('input', { ...bind('day'), type: 'date', value: state.day }),
    h(Actions, { onPick: set('action') }),
    h(Fruit, { onPick: set('fruit') }),
    h('output', null, Object.values(state).filter(Boolean).join()),
  );
}

createRoot(document.querySelector('main')).render(h(App));
