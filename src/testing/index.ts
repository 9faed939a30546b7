export type { Page } from './page.ts';
export { Visitor } from './visitor.ts';
