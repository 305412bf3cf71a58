import { createApp } from 'vue/dist/vue.esm-browser.prod.js';

createApp({
  data: () => ({ draft: '', note: '', things: [] }),
  methods: {
    add() {
      this.things.push({ name: this.draft, done: false });
      this.draft = '';
    },
  },
  template: `<input v-model="draft" placeholder="New thing" @keyup.enter="add">
    <textarea v-model.lazy="note"></textarea>
    <label v-for="thing in things"><input type="checkbox" v-model="thing.done">{{ thing.name }}</label>
    <output>{{ things.filter(({ done }) => !done).length }} left, {{ note }}</output>`,
}).mount('main');
