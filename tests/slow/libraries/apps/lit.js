import { LitElement, html } from 'lit';

class FancyButton extends LitElement {
  render() {
    return html`<button id="inner"><slot></slot></button>`;
  }
}

class GreetingCard extends LitElement {
  static properties = { draft: { state: true }, greeting: { state: true } };

  render() {
    return html`<label>Name <input id="name" @change=${({ target }) => (this.draft = target.value)} /></label>
      <fancy-button @click=${() => (this.greeting = `Hello, ${this.draft}`)}>Greet</fancy-button>
      <output>${this.greeting}</output>`;
  }
}

customElements.define('fancy-button', FancyButton);
customElements.define('greeting-card', GreetingCard);
