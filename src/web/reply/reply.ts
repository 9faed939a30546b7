// What a page answers, as data. `request` is as the page left it, so its draft is the one that the cookie will name.

import type { Readable } from 'node:stream';
import type { Upload } from '../../fields/value.ts';
import type { Target } from '../../wizard/navigation.ts';
import type { Place } from '../../wizard/place.ts';
import { hrefTo, positionHref, type Query } from '../request/addresses.ts';
import type { FormRequest } from '../request/form-request.ts';
import type { Message, PageData } from '../views/page-data.ts';

export type Reply = { readonly request: FormRequest } & (
  | { readonly type: 'page'; readonly template: string; readonly data: PageData; readonly status: number }
  | { readonly type: 'redirect'; readonly location: string }
  | { readonly type: 'download'; readonly file: Pick<Upload, 'filename' | 'type'>; readonly content: Readable | string }
  | { readonly type: 'json'; readonly status: number; readonly body?: object }
  /** A step's own handler has answered. */
  | { readonly type: 'answered' }
);

export function page(request: FormRequest, template: string, data: PageData, status = 200): Reply {
  return { request, type: 'page', template, data, status };
}

export function message(request: FormRequest, data: Message, status = 200): Reply {
  return page(request, 'message', data, status);
}

export function json(request: FormRequest, status: number, body?: object): Reply {
  return { request, type: 'json', status, body };
}

export function redirect(request: FormRequest, location: string): Reply {
  return { request, type: 'redirect', location };
}

export function redirectTo(request: FormRequest, target: Target, query?: Query): Reply {
  return redirect(request, hrefTo(request, target, query));
}

/** Sends the person to where they belong. */
export function redirectToPosition(request: FormRequest): Reply {
  return redirect(request, positionHref(request));
}

/** For a page that does not open. */
export function redirectAwayFrom(request: FormRequest, wanted: Place | undefined): Reply {
  return redirect(request, positionHref(request, wanted));
}
