import IMask from 'imask';

const mask = IMask(document.querySelector('input'), { mask: '(000) 000-0000' });
mask.on('accept', () => (document.querySelector('output').value = mask.unmaskedValue));
