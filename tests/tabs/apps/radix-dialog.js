import * as Dialog from '@radix-ui/react-dialog';
import { createElement as h, useState } from 'react';
import { createRoot } from 'react-dom/client';

function App() {
  const [open, onOpenChange] = useState(false);
  const content = h(
    Dialog.Content,
    { id: 'theirs', 'aria-describedby': undefined },
    h(Dialog.Title, null, 'Theirs'),
    h('input', { id: 'field' }),
  );
  globalThis.closeTheirs = () => onOpenChange(false);
  return h(
    Dialog.Root,
    { open, onOpenChange },
    h(Dialog.Trigger, { id: 'open' }, 'Open'),
    h(Dialog.Portal, null, h(Dialog.Overlay, { style: { position: 'fixed', inset: 0 } }), content),
  );
}

createRoot(document.querySelector('main')).render(h(App));
