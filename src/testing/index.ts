export type { Filling } from './filling.ts';
export type { Page } from './page.ts';
export { Visitor } from './visitor.ts';
