// What Markdown is parsed into. Answers are put in when the tree is written out, so none is ever read as Markdown.

/** Stands for the answer that `{{quote}}` names. */
export interface Quote {
  readonly type: 'quote';
  readonly quote: string;
}

/** Words without marks. */
export type Words = readonly (string | Quote)[];

export interface Cell {
  readonly align: 'left' | 'center' | 'right' | null;
  readonly children: readonly Node[];
}

export type Node =
  | string
  | Quote
  | { readonly type: 'break' | 'rule' }
  | {
      /** A `line` is the text of an item in a list that has no blank lines. */
      readonly type: 'paragraph' | 'line' | 'strong' | 'emphasis' | 'code' | 'listing' | 'inset' | 'warning';
      readonly children: readonly Node[];
    }
  | { readonly type: 'heading'; readonly level: number; readonly children: readonly Node[] }
  | { readonly type: 'link'; readonly address: Words; readonly title: Words; readonly children: readonly Node[] }
  | { readonly type: 'image'; readonly address: Words; readonly title: Words; readonly children: readonly Node[] }
  | { readonly type: 'details'; readonly summary: readonly Node[]; readonly children: readonly Node[] }
  /** `start` is set if the list is numbered. */
  | { readonly type: 'list'; readonly start: number | undefined; readonly items: readonly (readonly Node[])[] }
  | { readonly type: 'table'; readonly head: readonly Cell[]; readonly rows: readonly (readonly Cell[])[] };

/** What a tree is filled in with. */
export interface Filling {
  /** A quoted answer as a person reads it. */
  words(quote: string): string;
  /** A quoted answer as it is stored, for the address of a link. */
  value(quote: string): string;
  /** The word that announces a warning. */
  readonly warning: string;
  /** What a relative link starts from. Without it, the link stays relative. */
  readonly base?: string;
}
