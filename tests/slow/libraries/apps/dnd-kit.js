import { DndContext, MouseSensor, TouchSensor, useDraggable, useDroppable, useSensor } from '@dnd-kit/core';
import { createElement as h, useState } from 'react';
import { createRoot } from 'react-dom/client';

const size = { width: 200, height: 100 };

function Card() {
  const { setNodeRef, listeners, transform } = useDraggable({ id: 'card' });
  const style = { ...size, translate: transform ? `${transform.x}px ${transform.y}px` : '' };
  return h('div', { ref: setNodeRef, id: 'card', style, ...listeners });
}

function Column({ id }) {
  return h('div', { ref: useDroppable({ id }).setNodeRef, id, style: size });
}

function Board() {
  const [column, setColumn] = useState('');
  const sensors = [
    useSensor(MouseSensor),
    useSensor(TouchSensor, { activationConstraint: { delay: 250, tolerance: 5 } }),
  ];
  return h(
    DndContext,
    { sensors, onDragEnd: ({ over }) => setColumn(over?.id ?? 'nowhere') },
    h(Card),
    h(Column, { id: 'doing' }),
    h(Column, { id: 'done' }),
    h('output', null, column),
  );
}

createRoot(document.querySelector('main')).render(h(Board));
