import { select } from 'd3-selection';
import { zoom } from 'd3-zoom';

const show = (text) => (document.querySelector('output').value = text);
select('svg').call(
  zoom()
    .duration(0)
    .on('zoom', ({ transform }) => show(`scale ${transform.k}`)),
);
select('circle').on('click', () => show('clicked'));
