import EmblaCarousel from 'embla-carousel';
import Swiper from 'swiper';

const [swiper, embla] = [new Swiper('.swiper'), EmblaCarousel(document.querySelector('.embla'))];
globalThis.slides = () => [swiper.activeIndex, embla.selectedScrollSnap()];
