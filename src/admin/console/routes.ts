import type Router from '@koa/router';
import type { Site } from '../../web/site.ts';
import type { Drafts } from '../drafts.ts';
import type { ConsoleSettings } from './options.ts';

export function addConsoleRoutes(_router: Router, _site: Site, _drafts: Drafts, _settings: ConsoleSettings): void {}
