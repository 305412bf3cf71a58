import { registerRichText } from '@lexical/rich-text';
import { $createParagraphNode, $createTextNode, $getRoot, createEditor } from 'lexical';

const editor = createEditor({ onError: reportError });
editor.setRootElement(document.querySelector('[contenteditable]'));
registerRichText(editor);
editor.registerTextContentListener((text) => (document.querySelector('output').value = text));
editor.update(() => $getRoot().append($createParagraphNode().append($createTextNode('Old text'))));
